"""Draws the search tree of Algorithm 595, from left to right, with a row for each leaf."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

from pyhc.algorithm595.recorder import Note
from pyhc.errors import GraphError
from pyhc.output.drawing import ARC_COLOUR, INK, TOUR_COLOUR, new_axes, plain_text, save_picture

_MOST_BRANCHES = 100
_MOST_LABELS = 12  # in one node
_FONT, _LETTER, _ROW = 10, 6.25, 22  # in printer's points
_GAP = 4  # between a node and its children, in letters


@dataclass
class _Node:
    """The root or a branch. It shows the vertices that were added to the path there."""

    parent: _Node | None = None
    row: int = 0
    path: tuple[int, ...] = ()
    ending: str = "stopped"  # empty if it has children
    right: int = 0  # where its text ends, in letters


def draw_tree(notes: Iterable[Note], labels: Sequence[Hashable], file: str) -> list[Note]:
    """Save the picture, and return the notes that it took."""
    nodes, taken = _grown(notes)
    ax = new_axes(for_screen=False)
    style = {"size": _FONT, "family": "monospace", "va": "center", "parse_math": False, "usetex": False}
    for node in nodes:
        left, start, colour = 0, 0, TOUR_COLOUR if node.ending == "circuit" else INK
        if (parent := node.parent) is not None:
            left, start, fork = parent.right + _GAP, len(parent.path), parent.right + _GAP / 2
            across, down = [parent.right - 1, fork, fork, left], [parent.row, parent.row, node.row, node.row]
            ax.plot(across, down, color=ARC_COLOUR, linewidth=1)
        text = _text([labels[vertex] for vertex in node.path[start:]])
        node.right = left + len(text)
        box = {"boxstyle": "round", "facecolor": "white", "edgecolor": colour}
        ax.text(left, node.row, text, style, color=colour, bbox=box)
        ax.text(node.right + 1.5, node.row, node.ending, style, color=colour)
    width, rows = max(node.right for node in nodes) + len("  dead end"), nodes[-1].row + 1
    ax.figure.figure.set_size_inches((width + 1) * _LETTER / 72, rows * _ROW / 72)
    ax.set(position=(0, 0, 1, 1), xlim=(-1, width), ylim=(rows - 0.5, -0.5))
    ax.set_axis_off()
    save_picture(ax, file)
    return taken


def _grown(notes: Iterable[Note]) -> tuple[list[_Node], list[Note]]:
    node = _Node()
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
            node.path, node.ending = note.path[:-1], ""
            nodes.append(node := _Node(node, row))
        elif note.kind == "backtrack":
            node = node.parent or node
        elif node.ending and note.kind in ("circuit", "dead end"):
            node.ending = note.kind
        node.path = note.path
    return nodes, taken


def _text(labels: list[Hashable]) -> str:
    shown = labels if len(labels) <= _MOST_LABELS else [*labels[: _MOST_LABELS - 2], "…", labels[-1]]
    return " ".join(map(plain_text, shown))
