"""The scheduler, on members that follow a script."""

import logging
from collections import Counter
from functools import partial
from itertools import islice, repeat
from math import inf

import pytest

from pyhc import Status
from pyhc.backends.protocol import OUT_OF_MEMORY, Reason, Step, Verdict
from pyhc.backends.steps import PAUSE, WAITING, beyond_reach, finish, gave_up
from pyhc.fast.portfolio import WITHDRAWN, Member, alone, portfolio
from pyhc.fast.switches import switched_off

STUCK, TOO_WIDE = gave_up("it is stuck"), beyond_reach("it is too wide")


def scripted(steps, outcome=None):
    yield from steps
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def member(name, steps, outcome=None, **schedule):
    return Member(name, partial(scripted, steps, outcome), **schedule)


def verdict_of(*outcomes, jobs=1):
    """Of members that end one after another."""
    return finish(
        portfolio([member("", [PAUSE] * 9 * at, end) for at, end in enumerate(outcomes)], jobs=jobs)
    )


def turns(members, count):
    names = []
    list(islice(portfolio(members, lambda member, step: names.append(member.name) or step), count))
    return names


def test_work_is_shared_by_ticks_and_not_by_steps():
    short, long = (
        member("short", repeat(Step(ticks=10)), share=1),
        member("long", repeat(Step(ticks=300)), share=3),
    )
    assert Counter(turns([short, long], 1100)) == {"short": 1000, "long": 100}


def test_a_delayed_member_starts_late_and_an_infinite_share_takes_over():
    early, sure = member("early", repeat(Step(ticks=10))), member("sure", repeat(PAUSE), share=inf, delay=25)
    assert turns([early, sure], 6) == ["early"] * 3 + ["sure"] * 3


def test_a_member_without_a_turn_is_never_started():
    assert (
        finish(portfolio([member("", [PAUSE], Verdict()), Member("", pytest.fail, delay=1e9)])) == Verdict()
    )


def test_a_member_drops_out_at_its_budget():
    assert turns([member("brief", repeat(Step(ticks=10)), budget=25)], 99) == ["brief"] * 3


def test_time_spent_waiting_does_not_change_the_winner():
    slow, quick = (Verdict(reason=Reason(name)) for name in ("slow", "quick"))
    assert finish(portfolio([member("", [WAITING] * 50, slow), member("", [PAUSE] * 2, quick)])) == slow


@pytest.mark.parametrize("jobs", [1, 2])
def test_only_a_decision_ends_it(jobs):
    assert verdict_of(STUCK, beyond_reach(), MemoryError(), WITHDRAWN, Verdict(), jobs=jobs) == Verdict()
    assert verdict_of(MemoryError(), jobs=jobs) == OUT_OF_MEMORY
    with pytest.raises(ZeroDivisionError):
        verdict_of(STUCK, ZeroDivisionError(), jobs=jobs)


def test_the_memory_limit_is_blamed_only_if_it_stopped_a_member():
    assert verdict_of(WITHDRAWN, STUCK) == STUCK
    assert verdict_of(STUCK, TOO_WIDE) == Verdict(Status.MEMORY_LIMIT, excuse="it is stuck; it is too wide")
    assert verdict_of(STUCK, TOO_WIDE, beyond_reach()) == Verdict(Status.MEMORY_LIMIT)


def test_a_switch_removes_a_member_but_not_a_method_that_was_asked_for():
    with switched_off("sat"):
        assert finish(portfolio([member("sat", [], Verdict())])) is WITHDRAWN
        assert finish(alone(member("sat", [], Verdict()))) == Verdict()
    with pytest.raises(KeyError, match="no technique"), switched_off("luck"):
        pass


def test_the_log_tells_how_each_member_fared(caplog):
    caplog.set_level(logging.DEBUG, "pyhc")
    step = Step(ticks=100)
    finish(portfolio([member("a", [], STUCK), member("b", [step] * 3, Verdict()), member("c", repeat(step))]))
    assert [message.split(", in ")[0] for message in caplog.messages] == [
        "a gave up (it is stuck) after 0 ticks",
        "b answered after 300 ticks",
        "c was stopped after 300 ticks",
    ]
