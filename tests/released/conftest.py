import contextlib
from pathlib import Path

import pytest

from tests.released import answers

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))
assert RELEASES


@pytest.fixture(scope="module", autouse=True)
def folder(tmp_path_factory):
    with contextlib.chdir(folder := tmp_path_factory.mktemp("released")):
        answers.write_data(folder)
        yield folder


@pytest.fixture(scope="module")
def client(folder):
    return answers.server(folder / "state").test_client()
