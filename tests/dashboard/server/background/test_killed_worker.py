"""Two hosts of one worker each, one of which dies while the other depends on it."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

from tests.servers import eventually, redis_server, under_gunicorn

PROBE = "tests.dashboard.server.probe:wsgi()"


def kill_in_mid_work(folder, **settings):
    tally, until = folder / "tally", folder / "until"
    question = f"/slow?tally={tally}&until={until}"
    with (
        under_gunicorn(folder, PROBE, **settings) as doomed,
        under_gunicorn(folder, PROBE, **settings) as survivor,
        ThreadPoolExecutor(2) as pool,
    ):
        job = doomed.client().post(f"/job?until={until}").json
        lost = pool.submit(doomed.client().get, question)
        eventually(tally.exists)
        waiting = pool.submit(survivor.client().get, question)
        assert survivor.client().get(f"/job/{job['id']}").json["state"] == "running"

        os.kill(job["worker"], signal.SIGKILL)
        assert isinstance(lost.exception(), ConnectionError)
        eventually(lambda: survivor.client().get(f"/job/{job['id']}").json["state"] == "failed")
        assert "Start it again" in survivor.client().get(f"/job/{job['id']}").json["error"]

        until.touch()
        assert waiting.result().json == {"answer": 42}
        survivor.client().post(f"/job?until={until}")
        eventually(lambda: doomed.client().get(f"/job/{job['id']}").json["state"] == "done")
        assert doomed.client().get(question).json == {"answer": 42}
        assert len(tally.read_text().split()) == 2


def test_a_killed_workers_result_and_job_are_taken_up_through_the_folder(tmp_path):
    kill_in_mid_work(tmp_path)


def test_a_killed_workers_result_and_job_are_taken_up_through_redis(tmp_path):
    with redis_server(tmp_path) as redis:
        kill_in_mid_work(tmp_path, redis_url=redis.url)
