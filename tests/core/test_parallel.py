import os
import signal
import sys
import threading
from contextvars import ContextVar

import pytest

from core import Analysis, demo_register, parallel, rank
from core.memo import InMemory
from core.parallel import forked_map, parallel_map
from hypercredit.cli.selection import chosen_rankings


@pytest.fixture(autouse=True)
def _two_cores(monkeypatch):
    monkeypatch.setattr(parallel, "cores", lambda: 2)


def test_pieces_run_at_once_in_the_callers_context_and_keep_their_order():
    both, caller = threading.Barrier(2, timeout=30), ContextVar("caller")
    caller.set("request")

    def work(piece):
        both.wait()
        return piece, caller.get()

    assert parallel_map(work, "abcd") == [(piece, "request") for piece in "abcd"]


def test_work_inside_work_starts_no_more_threads():
    def work(_):
        return set(parallel_map(lambda _: threading.get_ident(), range(3))), threading.get_ident()

    assert all(inner == {outer} for inner, outer in parallel_map(work, range(4)))


def test_the_first_error_reaches_the_caller():
    with pytest.raises(KeyError, match="b"):
        parallel_map({"a": 1}.__getitem__, "abc")


@pytest.fixture
def alone(monkeypatch):
    """Threads that other tests left behind hold no lock that these need."""
    if sys.platform != "linux":
        pytest.skip("only Linux forks")
    monkeypatch.setattr(threading, "active_count", lambda: 1)


def test_forked_work_is_shared_keeps_its_order_and_leaves_no_child(alone):
    found = forked_map(lambda piece: (piece, os.getpid()), "abcde")
    assert [piece for piece, _ in found] == list("abcde")
    (child,) = {process for _, process in found} - {os.getpid()}
    with pytest.raises(ProcessLookupError):
        os.kill(child, 0)


def test_the_share_of_a_killed_child_is_done_by_its_parent(alone):
    parent = os.getpid()

    def work(piece):
        return piece if os.getpid() == parent else os.kill(os.getpid(), signal.SIGKILL)

    assert forked_map(work, "abcd") == list("abcd")


@pytest.mark.parametrize("faulty", "ab")
def test_an_error_on_either_side_of_a_fork_reaches_the_caller(alone, faulty):
    with pytest.raises(KeyError, match=faulty):
        forked_map({piece: 1 for piece in "abc" if piece != faulty}.__getitem__, "abc")


def test_nothing_forks_beside_another_thread():
    found = parallel_map(lambda _: forked_map(lambda _: os.getpid(), "ab"), "ab")
    assert found == [[os.getpid()] * 2] * 2


def test_rankings_from_a_fork_are_not_solved_again(alone, monkeypatch):
    solved, register = [], demo_register()
    monkeypatch.setattr(
        "core.analysis.rank", lambda *given, order: solved.append(given) or rank(*given)
    )
    analysis, months = Analysis(register), register.months[:4]
    found = chosen_rankings(analysis, months, ["BIP_degree"])
    assert len(solved) == 2
    for month in months:
        assert found[month][0].scores.tolist() == analysis.network(month).degree.tolist()


def test_threads_that_want_one_result_compute_it_once():
    memo, both, computed = InMemory(), threading.Barrier(2, timeout=30), []

    def compute():
        computed.append(threading.Event().wait(0.05))
        return object()

    one, other = parallel_map(lambda _: (both.wait(), memo("key", compute))[1], range(2))
    assert one is other
    assert len(computed) == 1


def test_a_full_memo_forgets_what_was_used_longest_ago_and_keeps_the_newest():
    memo = InMemory(room=4, weigh=len)
    for key in ["aa", "bb", "aa", "cc"]:
        memo(key, key.upper)
    assert [memo(key, str) for key in ["aa", "cc", "bb"]] == ["AA", "CC", ""]
    memo("too large", "too large".upper)
    assert memo("too large", str) == "TOO LARGE"
