"""Dates that may be misread: counts of days from another start, and midnights in UTC."""

import pandas as pd
import pytest

from core.data.model.options import ReadOptions
from core.errors import InputError
from tests.core.data.samples import read, refusal, warnings


def dated(*dates):
    return pd.DataFrame({"date": dates, "bank": "A", "firm": "f", "amount": 1})


def months(table, **options):
    return [row[0] for row in read(table, **options)]


@pytest.mark.parametrize(
    ("count", "epoch", "month"),
    [
        (23466, "sas", "2024-03"),
        (19813, "unix", "2024-03"),
        (18627, "Stata", "2010-12"),
        (23466, "excel", "1964-03"),
    ],
)
def test_a_count_of_days_is_read_once_its_start_is_given(count, epoch, month):
    assert f"{count}" in refusal(dated(count))
    assert month in refusal(dated(count))
    assert months(dated(count), date_format=epoch) == [month]


def test_a_spreadsheets_dates_of_our_time_need_no_option():
    assert months(dated(45382)) == ["2024-03"]


@pytest.mark.parametrize(
    ("zone", "spelling"),
    [
        ("Europe/Berlin", "%Y-%m-%dT%H:%M:%SZ"),
        ("Europe/London", "%Y-%m-%d %H:%M:%S+00"),
        ("Europe/Athens", None),
        ("Asia/Kolkata", "%Y-%m-%dT%H:%M:%S.000+00:00"),
        ("Asia/Tokyo", "%d/%m/%Y %I:%M %p"),
    ],
)
def test_local_midnight_in_utc_is_questioned_with_its_zone(zone, spelling):
    moments = pd.DatetimeIndex(["2024-02-01", "2024-07-01"], tz=zone).tz_convert("UTC")
    table = dated(*(moments.strftime(spelling) if spelling else moments))
    assert f"--time-zone {zone}" in (refusal if zone.startswith("Europe") else warnings)(table)
    assert months(table, time_zone=zone) == ["2024-02", "2024-07"]
    assert months(table, time_zone="UTC")[1] == "2024-06"


@pytest.mark.parametrize(
    "moment",
    [
        "2024-03-31T23:59:59Z",
        "2024-03-31T23:00:00+01:00",
        "2024-03-01T03:00:00Z",
        "2024-03-30T23:00Z",
    ],
)
def test_other_timestamps_are_taken_as_written(moment):
    assert months(dated(moment)) == ["2024-03"]
    assert not warnings(dated(moment))


def test_a_zone_may_be_an_offset_and_leaves_plain_dates_alone():
    assert months(dated("2024-03-31T18:15:00Z"), time_zone="+05:45") == ["2024-04"]
    assert months(dated("2024-03-01"), time_zone="America/Lima") == ["2024-03"]


@pytest.mark.parametrize("zone", ["Mars/Base", "", "../x", "+99", "Europe"])
def test_an_unknown_zone_is_refused(zone):
    with pytest.raises(InputError, match="--time-zone"):
        ReadOptions(time_zone=zone)
