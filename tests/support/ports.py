"""The example port, and typical faults to plant in it: each a piece of its C, and what replaces it."""

import shutil
import subprocess

import pytest

from support import CHECKOUT

EXAMPLE = CHECKOUT / "examples" / "port"

FAULTS = {
    "the last of equal scores wins": ("other->head) < score", "other->head) <= score"),
    "the last of equal roots wins": ("ways_out < v[s->root].ways_out", "ways_out <= v[s->root].ways_out"),
    "the score stops at the head": ("while (s->vertices[last].next) last = s->vertices[last].next;", ""),
    "the larger degree counts first": ("return in < out ?", "return in > out ?"),
    "the last dead end is counted": ("search(&s, 1);", "{ search(&s, 1); s.backtracks += !s.stopped; }"),
    "the cap allows one more": (
        "s->backtracks == s->max_backtracks",
        "s->max_backtracks >= 0 && s->backtracks > s->max_backtracks",
    ),
    "a cap of 0 is none": ("s->backtracks == s->max", "s->backtracks && s->backtracks == s->max"),
    "the last circuit wanted is followed by a backtrack": (
        "if (s->stopped) return;\n        s->backtracks++;",
        "s->backtracks += s->backtracks != s->max_backtracks;\n        if (s->stopped) return;",
    ),
    "the swaps are undone": (
        "    for (Arc *slot = s->arcs + s->pr[tail - 1]; slot < end; slot++) {",
        """Arc *begin = s->arcs + s->pr[tail - 1], saved[end - begin];
        for (int i = 0; i < end - begin; i++) saved[i] = begin[i];
        for (Arc *slot = begin; slot <= end; slot++) {
            if (slot == end) { for (int i = 0; i < end - begin; i++) begin[i] = saved[i]; break; }""",
    ),
    "a branch keeps its arc to the root": (" && drop(s, find_arc(s, chosen.head, s->root))", ""),
    "a vertex without arcs is missed": ("if (!v[i].ways_in || !v[i].ways_out) return false;", ""),
}


def built_port(folder, fault=None):
    if shutil.which("cc") is None:
        pytest.skip("needs a C compiler")
    source = (EXAMPLE / "hc.c").read_text()
    if fault is not None:
        right, wrong = FAULTS[fault]
        assert source.count(right) == 1
        source = source.replace(right, wrong)
    (folder / "hc.c").write_text(source)
    subprocess.run(
        ["cc", "-I", EXAMPLE, "-o", folder / "port", folder / "hc.c", EXAMPLE / "driver.c"], check=True
    )
    return folder / "port"
