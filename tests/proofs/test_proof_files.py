"""The stored format: what is read, what is refused, and the commands."""

import io
import json
import random
import struct
import zipfile
from itertools import count
from types import SimpleNamespace

import pytest

import pyhc
from pyhc import GraphError
from pyhc.proofs import archive, proving

from support.command import dimacs, pyhc_command, pyhc_process
from support.graphs import petersen
from support.proofs import altered, head_of, members_of, with_fields, write_members

PETERSEN = petersen(5)


@pytest.fixture
def file(tmp_path):
    assert pyhc.solve(PETERSEN, proof=tmp_path / "none.zip").count == 0
    return tmp_path / "none.zip"


@pytest.fixture
def graph_file(tmp_path):
    (tmp_path / "petersen.col").write_text(dimacs(PETERSEN))
    return tmp_path / "petersen.col"


def refusal(file):
    with pytest.raises(GraphError) as error:
        pyhc.check_proof(PETERSEN, file)
    return str(error.value)


def test_a_file_cut_anywhere_is_refused(file):
    content = file.read_bytes()
    for length in range(0, len(content), 7):
        assert ("cut short" if length else "not a zip archive") in refusal(io.BytesIO(content[:length]))


def test_a_changed_byte_never_crashes_or_proves_what_is_false(file):
    content, chance, refused = file.read_bytes(), random.Random(0), 0
    with_circuit = pyhc.Graph.from_edges([*PETERSEN.arcs, (0, 2)])
    for place in range(len(content)):
        changed = content[:place] + bytes([content[place] ^ chance.randrange(1, 256)]) + content[place + 1 :]
        try:
            assert not pyhc.check_proof(with_circuit, io.BytesIO(changed))
        except GraphError:
            refused += 1
    assert refused > len(content) / 2


def test_any_field_of_the_wrong_kind_is_refused(file):
    for name, value in head_of(file).items():
        for wrong in [{}, 1.5, [[0, 1, 2]], [[0, True]], [None], *[None] * (value is not None)]:
            assert name in refusal(with_fields(file, **{name: wrong}))


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("proof.json", lambda text: text.replace('"version": 1', '"version": 2'), "has version 2, and this"),
        ("proof.json", lambda text: text.replace('"refutation"', '"magic"'), "'magic' is no kind of proof"),
        ("proof.json", lambda text: text.replace('"source"', '"start"'), '"source" is missing'),
        ("proof.json", lambda text: text[:-9], "proof.json is damaged"),
        ("proof.json", lambda text: "[" * 100_000, "proof.json is damaged"),
        ("proof.json", lambda text: "[]", "no proof of pyhc's"),
        ("proof.json", lambda text: text + " " * 1_100_000, "far too long for a proof about a graph of 10"),
        ("rules.txt", lambda text: "magic 1\n" + text, "line 1 of rules.txt is damaged: 'magic 1'"),
        ("formula.cnf", lambda text: text.partition("\n")[2], "its first line must be 'p cnf'"),
        ("formula.cnf", lambda text: text.replace("\n", "\r"), "its first line must be 'p cnf'"),
        ("formula.cnf", lambda text: text.replace("\n", "\np cnf 1 1\n", 1), "line 2 of formula.cnf"),
        ("formula.cnf", lambda text: text.replace(" 0\n", "\n", 1), "line 2 of formula.cnf is damaged"),
        ("refutation.drat", lambda text: "1 0 2 0\n", "line 1 of refutation.drat is damaged"),
        ("refutation.drat", lambda text: "d\n", "line 1 of refutation.drat is damaged"),
        ("refutation.drat", lambda text: "9" * 5000 + " 0\n", "line 1 of refutation.drat is damaged"),
        ("refutation.drat", lambda text: "1 " * 550_000, "line 1 of refutation.drat is far too long"),
        ("refutation.drat", lambda text: "\n" * 5_000_000, "the limit for this file is"),
    ],
)
def test_a_damaged_member_is_named(file, name, change, message):
    assert message in refusal(altered(file, name, change))


def test_archives_that_are_refused(file, monkeypatch):
    members, other = members_of(file), file.with_name("other.zip")
    assert "cannot read it" in refusal(other)
    for name in members:
        rest = {each: text for each, text in members.items() if each != name}
        assert f"has no {name}" in refusal(write_members(other, rest))
    assert "stored or deflated" in refusal(write_members(other, members, zipfile.ZIP_BZIP2))
    assert "too many members" in refusal(write_members(other, dict.fromkeys(map(str, range(2000)), "")))
    with zipfile.ZipFile(write_members(other, members), "a") as twice, pytest.warns(match="Duplicate"):
        twice.writestr("formula.cnf", "p cnf 0 1\n0\n")
    assert "two members of one name" in refusal(other)
    monkeypatch.setattr(archive, "MAX_BYTES", 100)
    assert "longer than the limit of 100 bytes" in refusal(file)


def test_a_member_that_lies_about_its_size(file):
    content = write_members(file, {"proof.json": " " * 5_000_000}).read_bytes()
    lying = content.replace(struct.pack("<I", 5_000_000), struct.pack("<I", 50))
    assert "damaged" in refusal(io.BytesIO(lying))


def test_a_proof_that_packs_as_well_as_a_bomb_is_still_read(file):
    graph = pyhc.Graph.from_edges([("x" * 2_000_000, "y")])
    pyhc.solve(graph, proof=file)
    assert pyhc.check_proof(graph, file)


def test_members_saved_again_by_an_editor(file):
    members = members_of(file) | {"proof.json": json.dumps(head_of(file), indent=4), "README": "Petersen"}
    members["formula.cnf"] = "c a comment\n" + members["formula.cnf"].replace(" ", " \t")
    resaved = {name: "\ufeff" + text.replace("\n", " \r\n\r\n") for name, text in members.items()}
    assert pyhc.check_proof(PETERSEN, write_members(file, resaved, zipfile.ZIP_STORED))


def test_find_writes_what_verify_checks(graph_file, tmp_path):
    proof, question = tmp_path / "out", ["--from", 1, "--to", 2, "--require", 3, 4]
    found = pyhc_command("find", graph_file, "--proof", proof, *question)
    claim = "there is no Hamiltonian path from 1 to 2 that uses 3 -- 4, since in the closed graph, "
    assert (found.status, found.out) == (1, "")
    assert f"wrote {proof}, which proves that {claim}" in found.err
    valid = pyhc_command("verify", graph_file, proof, *question)
    assert (valid.status, valid.out.startswith(f"valid proof: {claim}")) == (0, True)
    report = json.loads(pyhc_command("verify", graph_file, proof, *question, "--json").out)
    assert report == {"valid": True, "reason": None, "proved": valid.out[len("valid proof: ") : -1]}
    other = pyhc_command("verify", graph_file, proof)
    assert (other.status, other.out.startswith("not proved: the proof is about a Hamiltonian path")) == (
        1,
        True,
    )


def test_a_path_back_to_its_start_is_not_taken_for_a_circuit(tmp_path):
    triangle, question = dimacs(pyhc.generators.complete(3)), [tmp_path / "none.zip", "--from", 1, "--to", 1]
    assert pyhc_command("find", "-", "--proof", *question, stdin=triangle).status == 1
    assert "no Hamiltonian path from 1 to 1" in pyhc_command("verify", "-", *question, stdin=triangle).out
    assert pyhc_command("verify", "-", question[0], stdin=triangle).status == 1


def test_a_proof_from_standard_input(graph_file, file):
    with file.open("rb") as stream, pyhc_process("verify", graph_file, "-", stdin=stream) as process:
        assert process.communicate()[0].startswith(b"valid proof: there is no Hamiltonian circuit")


def test_find_says_when_it_writes_no_proof(graph_file, tmp_path, monkeypatch):
    proof = tmp_path / "none.zip"
    found = pyhc_command("find", graph_file, "--path", "--proof", proof)
    assert (found.status, found.err.endswith("no proof was written\n")) == (0, True)
    monkeypatch.setattr(proving, "time", SimpleNamespace(monotonic=count(step=1000).__next__))
    late = pyhc_command("find", graph_file, "--proof", proof, "--time-limit", 1000, "--json")
    assert (late.status, json.loads(late.out)["status"], proof.exists()) == (3, "time_limit", False)
    assert "no Hamiltonian circuit" in late.err
    assert late.err.endswith("no proof was written: the time limit came first\n")


def test_find_refuses_before_it_searches(graph_file, tmp_path):
    proof = tmp_path / "none.zip"
    refusals = {
        "would overwrite": ["--proof", graph_file],
        "the file for --tour": ["--proof", proof, "--tour", proof],
        "cannot take an order": ["--proof", proof, "--via", 1, 2],
        "No such file": ["--proof", tmp_path / "no" / "none.zip"],
        "expected a file name": ["--proof", "-"],
    }
    for message, flags in refusals.items():
        outcome = pyhc_command("find", graph_file, "--path", *flags)
        assert (outcome.status, outcome.out, message in outcome.err) == (2, "", True)
    assert list(tmp_path.iterdir()) == [graph_file]


def test_verify_refuses_a_damaged_proof(graph_file, file):
    file.write_bytes(file.read_bytes()[:-30])
    outcome = pyhc_command("verify", graph_file, file)
    assert (outcome.status, outcome.out) == (2, "")
    assert f"{file}: the zip archive is damaged or cut short" in outcome.err
