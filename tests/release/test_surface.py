"""What a release made public is still there, and is still called in the same way."""

import json
from pathlib import Path

import pytest

import pyhc

from support.surface import surface

RECORDS = sorted(Path(__file__).parent.glob("surface-*.json"))


def broken_promises(record):
    promised, now = json.loads(record.read_text()), surface()
    # A compulsory parameter may gain a default, since every call that worked still does.
    gone = [
        entry
        for entry, way in promised.items()
        if entry not in now or way not in (now[entry], now[entry].partition(" = ")[0])
    ]
    demanded = [
        entry
        for entry, way in now.items()
        if entry not in promised
        and entry.endswith(")")
        and entry.split("(")[0] in promised
        and "=" not in way
    ]
    return gone + demanded


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: record.stem)
def test_nothing_public_is_gone_or_changed(record):
    assert broken_promises(record) == []


def test_a_lost_parameter_and_a_new_compulsory_one_are_noticed(monkeypatch):
    monkeypatch.setattr(pyhc.generators, "grid", lambda rows, width: None)
    assert broken_promises(RECORDS[0]) == ["pyhc.generators.grid(columns)", "pyhc.generators.grid(width)"]


@pytest.mark.parametrize(
    "changed", [lambda n, *, directed=False: None, lambda n, *, directed: None, lambda n, directed=True: None]
)
def test_a_changed_default_a_lost_one_and_a_moved_parameter_are_noticed(changed, monkeypatch):
    monkeypatch.setattr(pyhc.generators, "complete", changed)
    assert broken_promises(RECORDS[0]) == ["pyhc.generators.complete(directed)"]
