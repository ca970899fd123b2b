"""Draws the search tree of Algorithm 595, from left to right, with a row for each leaf."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

from pyhc.algorithm595.recorder import Note
from pyhc.errors import GraphError
from pyhc.output.drawing import ARC_COLOUR, INK, TOUR_COLOUR, new_axes, plain_text, save_picture

_MOST_BRANCHES = 100
_MOST_LABELS = 12  # in one node
_FONT, _LETTER, _ROW = 10, 6.1, 22  # in printer's points
_GAP = 5  # between columns, in letters


@dataclass
class _Node:
    """The root or a branch, with the vertices that it and the arcs it implied add to the path."""

    parent: _Node | None
    depth: int
    row: int
    start: int  # where those vertices begin in the path
    path: tuple[int, ...] = ()
    ending: str | None = "stopped"  # None if it has children


def draw_tree(notes: Iterable[Note], labels: Sequence[Hashable], file: str) -> list[Note]:
    """Save the picture, and return the notes that it took."""
    nodes, taken = _grown(notes)
    texts = [_text([labels[vertex] for vertex in node.path[node.start :]]) for node in nodes]
    lefts = [0]
    for depth in range(max(node.depth for node in nodes) + 1):
        widths = (len(text) for node, text in zip(nodes, texts, strict=True) if node.depth == depth)
        lefts.append(lefts[-1] + max(widths) + _GAP)

    ax, width, rows = new_axes(for_screen=False), lefts[-1] + len("dead end"), nodes[-1].row + 1
    ax.figure.figure.set_size_inches((width + 1) * _LETTER / 72, rows * _ROW / 72)
    ax.set(position=(0, 0, 1, 1), xlim=(-1, width), ylim=(rows - 0.5, -0.5))
    ax.set_axis_off()
    style = {"size": _FONT, "family": "monospace", "va": "center", "parse_math": False, "usetex": False}
    for node, text in zip(nodes, texts, strict=True):
        left, colour = lefts[node.depth], TOUR_COLOUR if node.ending == "circuit" else INK
        if (parent := node.parent) is not None:
            across = [lefts[parent.depth], left - _GAP / 2, left - _GAP / 2, left]
            ax.plot(across, [parent.row, parent.row, node.row, node.row], color=ARC_COLOUR, linewidth=1)
        box = {"boxstyle": "round", "facecolor": "white", "edgecolor": colour}
        ax.text(left, node.row, text, style, color=colour, bbox=box)
        ax.text(left + len(text) + 1.5, node.row, node.ending or "", style, color=colour)
    save_picture(ax, file)
    return taken


def _grown(notes: Iterable[Note]) -> tuple[list[_Node], list[Note]]:
    node = _Node(None, 0, 0, 0)
    nodes, taken = [node], []
    for note in notes:
        taken.append(note)
        if note.kind == "branch":
            if len(nodes) > _MOST_BRANCHES:
                raise GraphError(
                    f"the search tree is too large to draw: it has more than {_MOST_BRANCHES} branches. "
                    "Stop the search sooner with --limit or --max-backtracks, or take a smaller graph"
                )
            row = nodes[-1].row + (node is not nodes[-1])  # a first child is level with its parent
            node.path, node.ending = note.path[:-1], None
            nodes.append(node := _Node(node, node.depth + 1, row, len(node.path)))
        elif note.kind == "backtrack":
            node = node.parent or node
        elif node.ending and note.arc is None and note.kind != "root":
            node.ending = note.kind
        node.path = note.path
    return nodes, taken


def _text(labels: list[Hashable]) -> str:
    shown = labels if len(labels) <= _MOST_LABELS else [*labels[: _MOST_LABELS - 2], "…", labels[-1]]
    return " ".join(map(plain_text, shown))
