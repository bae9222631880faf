import threading
from contextvars import ContextVar

import pytest

from core import parallel
from core.memo import InMemory
from core.parallel import parallel_map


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
