import subprocess
import sys

import pytest

THREADS_IN_TURN = """
import sys, threading, psutil, pyarrow as pa
from dashboard.server.heap import Trimmer, share_one_heap
if sys.argv[1] == "shared":
    share_one_heap()
kept, done, finish = [], threading.Semaphore(0), threading.Event()

def request():
    work = [bytearray(50_000) for _ in range(400)]
    kept.append(bytearray(50_000))
    del work
    done.release()
    finish.wait()

before = psutil.Process().memory_info().rss
for _ in range(8):
    threading.Thread(target=request).start()
    done.acquire()
print((psutil.Process().memory_info().rss - before) >> 20)
Trimmer()()
print((psutil.Process().memory_info().rss - before) >> 20)
finish.set()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="The heaps are those of glibc")
def test_threads_that_take_turns_need_the_memory_of_one_and_give_it_back():
    python = [sys.executable, "-c", THREADS_IN_TURN]
    (separate, _), (shared, trimmed) = (
        [*map(int, subprocess.check_output([*python, heaps]).split())]
        for heaps in ("separate", "shared")
    )
    assert trimmed < 10 < shared < 50 < 100 < separate
