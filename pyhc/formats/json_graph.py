"""JSON: nodes and links, successor lists, pairs, a matrix or places; or JSON Lines, with one on each line."""

from __future__ import annotations

import json
import re
from collections import Counter
from typing import Any

from pyhc.errors import GraphError
from pyhc.formats.json_matrices import matrix_in
from pyhc.formats.json_places import places_in
from pyhc.formats.nested import graph_in
from pyhc.formats.parsing.collector import check_value_count
from pyhc.formats.parsing.faults import Fault, shown
from pyhc.formats.parsing.odd_labels import check_labels
from pyhc.formats.parsing.parsed import Options, Parsed
from pyhc.formats.tables.rows import SAMPLE_ROWS, is_number

_NOT_BLANK = re.compile(r"\S")


def parse(text: bytes, options: Options) -> Parsed:
    check_value_count(text, b",[{", 40)
    source, decoder = text.decode(), json.JSONDecoder(object_pairs_hook=_without_repeats)
    values, at = [], 0
    try:
        while start := _NOT_BLANK.search(source, at):
            value, at = decoder.raw_decode(source, start.start())
            if not isinstance(value, list | dict):
                raise json.JSONDecodeError("Expecting a list or an object", source, start.start())
            values.append(value)
        whole = values[0] if len(values) == 1 else values
        if stops := matrix_in(whole, options) or places_in(whole, options):
            return stops
        parsed = graph_in(whole, options)
    except json.JSONDecodeError as error:
        raise Fault(error.lineno, f"the JSON is damaged at column {error.colno}: {error.msg}") from None
    except RecursionError:
        raise Fault(1, "the JSON is nested too deeply for a graph") from None
    except GraphError:
        raise
    except ValueError:
        raise Fault(1, "the JSON has a number that is too long") from None
    if not options.format and all(is_number(str(label)) for label in parsed.labels[:SAMPLE_ROWS]):
        check_labels(parsed, text, "quote it if it is one")  # pairs of floats are more often points
    return parsed


def _without_repeats(entries: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(fields := dict(entries)) < len(entries):
        ((key, _),) = Counter(key for key, _ in entries).most_common(1)
        raise Fault(None, f"the key {shown(key)} comes twice in one object")
    return fields
