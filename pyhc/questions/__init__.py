"""The public functions, a module for each kind of question, and what puts them to a backend."""

from pyhc.questions.answers import on_backend
from pyhc.questions.circuit import circuits, count_circuits, find_circuit, solve

# What every backend's own module offers.
__all__ = ["circuits", "count_circuits", "find_circuit", "on_backend", "solve"]
