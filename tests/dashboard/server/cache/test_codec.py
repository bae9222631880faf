import json
import pickle
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from core.analysis import Analysis
from core.data.demo.generator import demo_register
from core.errors import message
from dashboard.server.cache import codec

KEY = b"key"


def round_trip(value):
    return codec.decode(codec.encode(value, KEY, "name"), KEY, "name")


@pytest.mark.parametrize(
    "value",
    [
        None,
        2**80,
        0.1 + 0.2,
        float("inf"),
        "ñ\n\ud800",
        b"\x00\xff",
        ((), [()], {"tuple": [1]}),
        {(1, "a"): {2: frozenset({3})}, None: {4}},
        np.float64(0.5),
        np.int32(7),
        np.True_,
        date(2025, 1, 31),
        message("{a} {b}", a=1, b=message("inner")),
    ],
    ids=ascii,
)
def test_a_value_comes_back_equal_and_of_its_own_type(value):
    assert round_trip(value) == value
    assert repr(round_trip(value)) == repr(value)


@pytest.mark.parametrize(
    "array",
    [
        np.array([np.nan, -0.0, 5e-324]),
        np.arange(12, dtype=np.int16).reshape(3, 4).T,
        np.zeros((0, 3)),
        np.array(["a", "bé"]),
        np.array([("a", 1), None], dtype=object),
    ],
)
def test_an_array_keeps_its_shape_type_and_values(array):
    np.testing.assert_array_equal(round_trip([b"odd", array])[1], array, strict=True)


def test_a_sparse_matrix_is_kept():
    matrix = sparse.csr_array(np.array([[0, 1.5], [2, 0]]))
    assert (round_trip(matrix) != matrix).nnz == 0


def test_a_table_keeps_its_types_gaps_and_labels():
    frame = pd.DataFrame(
        {
            "text": ["007", None, "x"],
            "count": pd.array([1, None, 3], dtype="Int64"),
            "share": [0.1, np.nan, 1.0],
            "kind": pd.Categorical(["b", "a", "b"], categories=["b", "a"], ordered=True),
            "set": [("a", "b"), (), ("c",)],
            "mixed": pd.Series(["a", "b", "c"], dtype=object),
            5: [True, False, True],
        }
    )
    for table in (frame, frame[:0], frame[[]], frame.set_index(["kind", 5]), frame.set_index(5)):
        pd.testing.assert_frame_equal(round_trip(table), table)
    pd.testing.assert_series_equal(round_trip(frame["count"]), frame["count"])


def test_every_result_of_an_analysis_survives():
    kept = []

    def memo(_key, compute):
        kept.append(compute())
        return kept[-1]

    analysis = Analysis(demo_register(), memo=memo)
    month = analysis.month()
    analysis.topology(month)
    analysis.ranking(month, next(iter(Analysis(demo_register()).rankings(month))))
    kept.append(Analysis(demo_register()).impacts(month))
    for result in kept:
        assert type(round_trip(result)) is type(result)
        assert codec.encode(round_trip(result), KEY, "") == codec.encode(result, KEY, "")


def test_what_cannot_be_stored_is_refused_by_name():
    with pytest.raises(TypeError, match="cannot hold a function"):
        codec.encode([round_trip], KEY, "name")


def test_any_changed_or_missing_byte_is_noticed():
    content = codec.encode({"total": np.array([0.25])}, KEY, "name")
    for at in range(len(content)):
        for damaged in (content[:at], content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]):
            with pytest.raises(codec.CorruptError):
                codec.decode(damaged, KEY, "name")


@pytest.mark.parametrize(("key", "name"), [(b"other", "name"), (KEY, "other")])
def test_a_result_is_good_only_under_its_own_key_and_name(key, name):
    with pytest.raises(codec.CorruptError):
        codec.decode(codec.encode(1, KEY, "name"), key, name)


def test_a_pickle_is_not_read():
    with pytest.raises(codec.CorruptError):
        codec.decode(pickle.dumps(1), KEY, "name")


@pytest.mark.parametrize(
    "tree",
    [
        {"record": ["fractions", "Fraction", 1]},
        {"record": ["core.errors", "listing", "ab"]},
        {"record": ["dashboard.server.state", "Path", "."]},
        {"record": ["dashboard.server.background.traffic", "Traffic"]},
        {"array": ["|O", [1], 0, 1]},
    ],
)
def test_even_signed_bytes_can_name_only_our_own_records(tree):
    text = json.dumps(tree).encode()
    body = len(text).to_bytes(8) + text + bytes(8)
    with pytest.raises(codec.CorruptError):
        codec.decode(codec._sign(body, KEY, "name") + body, KEY, "name")


def test_a_column_of_text_is_kept_whatever_it_was_cut_or_joined_from():
    names = pd.Series(["", None, "Añelo", "x" * 5000, "last"])
    for column in (names[1:3], names[4:], pd.concat([names[:2], names[2:]]), names[1:2]):
        pd.testing.assert_series_equal(round_trip(column), column)
    assert len(codec.encode(names[:3], KEY, "")) < 1000


def test_a_sparse_matrix_that_comes_back_can_still_be_sorted():
    unsorted = sparse.csr_array(([1.0, 2.0], [1, 0], [0, 2]))
    assert (round_trip(unsorted) != 0).sum() == 2
