"""The results of the published 1983 program; algorithm595/recorded/README.md gives their format."""

import gzip
import hashlib
import json
from pathlib import Path

RECORDED = Path(__file__).parents[1] / "algorithm595" / "recorded"
SMALL = [json.loads(line) for line in (RECORDED / "small.jsonl").read_text().splitlines()]
LARGE = [
    json.loads(line) for line in gzip.decompress((RECORDED / "large.jsonl.gz").read_bytes()).splitlines()
]


def digest(rows):
    text = "".join(" ".join(map(str, row)) + "\n" for row in rows)
    return hashlib.sha256(text.encode()).hexdigest()[:16]
