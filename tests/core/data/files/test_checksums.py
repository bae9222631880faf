import hashlib

import pytest

from core.data.files import checksums
from core.errors import InputError
from tests.core.data.samples import save


@pytest.mark.parametrize(
    ("largest", "expected"),
    [(9, "sha256:" + hashlib.sha256(b"123456789").hexdigest()), (8, "crc32:cbf43926")],
)
def test_the_checksum_is_the_standard_one(tmp_path, monkeypatch, largest, expected):
    monkeypatch.setattr(checksums, "_LARGEST_HASHED", largest)
    monkeypatch.setattr(checksums, "_PIECE", 4)
    with checksums.checksum_of(save(tmp_path, "123456789"), True) as result:
        assert result() == expected


def test_a_file_that_is_still_being_written_is_refused(tmp_path):
    with checksums.checksum_of(save(tmp_path, "12"), True) as result:
        save(tmp_path, "123")
        with pytest.raises(InputError, match="changed"):
            result()
