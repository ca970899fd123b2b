"""HiGHS's simplex, set up for an LP that is solved again after each small change."""

from __future__ import annotations

from typing import Any

import highspy

_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,  # Devex: the exact weights cost too much to restart
}


class Simplex:
    def __init__(self) -> None:
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._is_alone = True
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)

    def close(self) -> None:
        """Leave the program free to give HiGHS another number of threads."""
        if self._is_alone:
            highspy.Highs.resetGlobalScheduler(False)

    def _iterate(self, most: int) -> int:
        """How many iterations it made. The clock must not end a run, since that would decide the basis."""
        self._highs.setOptionValue("simplex_iteration_limit", most)
        if self._highs.run() == highspy.HighsStatus.kError and self._is_alone:
            self._is_alone = False  # the program uses HiGHS too, and has set up its threads already
            self._highs.setOptionValue("threads", 0)
            self._highs.run()
        return max(int(self._highs.getInfoValue("simplex_iteration_count")[1]), 0)
