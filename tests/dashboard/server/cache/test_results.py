import os
import shutil
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import redis

from dashboard.server.cache import results, stores
from tests.servers import eventually, redis_server


class Counted:
    def __init__(self, value=42, seconds=0):
        self.value, self.seconds, self.calls = value, seconds, []

    def __call__(self):
        self.calls.append(1)
        time.sleep(self.seconds)
        return self.value


@pytest.fixture
def redis_at(tmp_path):
    with redis_server(tmp_path) as server:
        yield server


@pytest.fixture(params=["folder", "redis"])
def worker(request, make_site):
    """Each call gives the results of one more worker on the same store."""
    url = request.getfixturevalue("redis_at").url if request.param == "redis" else None
    return lambda **settings: make_site(redis_url=url, **settings).services.results


def test_a_result_is_computed_once_however_many_ask_at_once(worker):
    workers, compute = [worker() for _ in range(3)], Counted(seconds=0.2)
    with ThreadPoolExecutor(12) as pool:
        answers = list(pool.map(lambda at: workers[at % 3]("key", compute), range(12)))
    assert (answers, len(compute.calls)) == ([42] * 12, 1)


def test_none_is_a_result_like_any_other(worker):
    compute = Counted(None)
    assert (worker()("key", compute), worker()("key", compute)) == (None, None)
    assert len(compute.calls) == 1


def test_a_failure_is_not_kept_and_blocks_nobody(worker):
    first = worker()
    with pytest.raises(ZeroDivisionError):
        first("key", lambda: 1 / 0)
    assert worker()("key", lambda: first("inner", lambda: 2)) == 2


def test_other_code_does_not_read_this_codes_results(worker, monkeypatch):
    worker()("key", lambda: "old")
    monkeypatch.setattr(results, "code_version", lambda: "the next version")
    assert worker()("key", lambda: "new") == "new"


def test_forgotten_results_are_gone_from_memory_and_store(worker):
    first = worker()
    first("key", lambda: "confidential")
    assert first.forget()
    assert first("key", lambda: "new") == "new"


def test_memory_and_store_are_bounded_and_keep_the_newest(worker):
    small = worker(cache_mb=2, memory_mb=1)
    for at in range(100):
        small(str(at), lambda at=at: np.full(12_500, float(at)))
    other = worker(cache_mb=2)
    held = [at for at in range(100) if other(str(at), lambda: None) is not None]
    assert 10 <= len(held) <= 20
    assert held[-1] == 99
    assert small("99", lambda: None)[0] == 99
    assert small("0", lambda: None) is None


def test_a_result_that_cannot_be_stored_is_still_given(worker, caplog):
    assert worker()("key", lambda: print) is print
    assert "cannot hold" in caplog.text


@pytest.mark.parametrize("damage", [b"", b"\0\0\0\0garbage", b"\0\0\0\0\x80\x05K\x07."])
def test_a_corrupt_file_is_computed_again_and_mended(make_site, tmp_path, damage):
    make_site().services.results("key", lambda: 42)
    (path,) = (tmp_path / "cache" / "results").iterdir()
    assert path.stat().st_mode & 0o077 == path.parent.stat().st_mode & 0o077 == 0
    path.write_bytes(damage)
    compute = Counted()
    assert [make_site().services.results("key", compute) for _ in range(2)] == [42, 42]
    assert len(compute.calls) == 1


def test_the_cache_folder_can_be_deleted_or_broken_in_use(site):
    memo, folder = site.services.results, site.config.cache_dir
    shutil.rmtree(folder)
    assert memo("a", lambda: 1) == 1
    assert len(list((folder / "results").iterdir())) == 1
    shutil.rmtree(folder)
    folder.touch()
    assert memo("b", lambda: 2) == 2
    assert site.client().get("/readyz").json == {
        "status": "ready",
        "data": True,
        "audit": True,
        "cache": False,
    }


def test_corrupt_values_in_redis_are_computed_again(make_site, redis_at):
    make_site(redis_url=redis_at.url).services.results("key", lambda: 42)
    direct = redis.Redis.from_url(redis_at.url)
    for name in direct.keys("hypercredit:" + "?" * 64):
        direct.set(name, b"!\x80\x05K\x07.")
    compute = Counted()
    assert make_site(redis_url=redis_at.url).services.results("key", compute) == 42
    assert compute.calls


def test_work_that_outlasts_its_lease_is_still_done_once(make_site, redis_at, monkeypatch):
    monkeypatch.setattr(stores, "_LEASE", 0.6)
    workers = [make_site(redis_url=redis_at.url).services.results for _ in range(2)]
    compute = Counted(seconds=1.5)
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(lambda memo: memo("key", compute), workers)) == [42, 42]
    assert len(compute.calls) == 1


def test_a_frozen_redis_costs_one_wait_and_is_used_again_when_it_wakes(
    make_site, redis_at, monkeypatch, caplog
):
    monkeypatch.setattr(stores, "_RETRY_AFTER", 1)
    memo = make_site(redis_url=redis_at.url).services.results
    os.kill(redis_at.process.pid, signal.SIGSTOP)
    try:
        assert [memo(str(at), lambda at=at: at) for at in range(200)] == list(range(200))
    finally:
        os.kill(redis_at.process.pid, signal.SIGCONT)
    assert caplog.text.count("Redis failed") == 1
    assert "r3d1s" not in caplog.text
    eventually(memo.store.healthy)
    memo("after", lambda: 1)
    assert make_site(redis_url=redis_at.url).services.results("after", lambda: 2) == 1


def test_a_redis_that_is_too_old_is_named_at_the_start(make_site, redis_at, monkeypatch, caplog):
    make_site(redis_url=redis_at.url)
    assert caplog.text == ""
    version = redis.Redis.from_url(redis_at.url).info()["redis_version"]
    monkeypatch.setattr(stores, "_OLDEST_REDIS", (100, 2))
    assert make_site(redis_url=redis_at.url).services.results("key", lambda: 42) == 42
    assert f"Redis {version} is too old: hypercredit needs 100.2 or later" in caplog.text
