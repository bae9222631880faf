import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from core.data.files.archives import reporting_damage
from tests.core.data.samples import HEADER, read, save

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces the cap")


def capped(megabytes, *words):
    line = f'ulimit -c 0; ulimit -v {megabytes * 1000}; exec "$@"'
    command = ["sh", "-c", line, "sh", sys.executable, *map(str, words)]
    root = Path(__file__).parents[3]
    return subprocess.run(
        command, cwd=root, capture_output=True, text=True, timeout=60, check=False
    )


def ran_out(done):
    (sentence,) = done.stderr.splitlines()
    return done.returncode == 2 and sentence.startswith("Error: There is not enough memory")


def test_an_import_that_runs_out_of_memory_leaves_the_workspace_whole(tmp_path):
    def bring(file):
        return capped(900, "-m", "hypercredit", "import", file, "--into", tmp_path / "register")

    assert bring(save(tmp_path, f"{HEADER}2024-01,A,f,1\n")).returncode == 0
    before = sorted((tmp_path / "register").iterdir())
    ones = np.ones(15_000_000, np.int32)
    large = {"month": 202402 * ones, "lender": ones, "borrower": ones.cumsum(), "amount": ones}
    pd.DataFrame(large).to_feather(tmp_path / "large", compression="uncompressed")
    assert ran_out(bring(tmp_path / "large"))
    (tmp_path / "large").unlink()
    assert sorted((tmp_path / "register").iterdir()) == before
    assert read(tmp_path / "register") == [("2024-01", "A", "f", 1)]


@pytest.mark.parametrize("megabytes", [200, 400])
def test_a_cap_too_small_for_the_libraries_gets_the_same_sentence(megabytes):
    assert ran_out(capped(megabytes, "-m", "hypercredit", "rank"))


def test_a_library_that_ends_the_process_is_reported_by_its_cause():
    def dying(words):
        program = (
            "import os; from hypercredit.cli.memory import supervised;"
            f"supervised(lambda: (os.write(2, b'{words}'), os.abort()))"
        )
        return capped(900, "-c", program)

    assert ran_out(dying("ValueOrDie called on an error: Out of memory: malloc of size 64 failed"))
    other = dying("assertion failed")
    assert (other.returncode, other.stderr) == (134, "assertion failed")


@pytest.mark.parametrize(
    "error", [pa.ArrowMemoryError(), OSError("ZSTD failed: Allocation error : not enough memory")]
)
def test_a_lack_of_memory_is_never_blamed_on_the_file(error):
    with pytest.raises(MemoryError), reporting_damage("loans.parquet", pa.ArrowException):
        raise error
