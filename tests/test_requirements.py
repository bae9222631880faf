"""The pinned files are in step with pyproject.toml. `make requirements` mends a failure."""

import tomllib
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.needs import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def applies(requirement, extras=()):
    marker = requirement.marker
    return not marker or any(marker.evaluate({"extra": extra}) for extra in ["", *extras])


def pins(name):
    lines = [line for line in (ROOT / name).read_text().splitlines() if not line.startswith("#")]
    return {
        canonicalize_name(pin.name): next(iter(pin.specifier)).version
        for pin in map(Requirement, lines)
        if applies(pin)
    }


def with_their_needs(declared):
    waiting, found = [one for one in map(Requirement, declared) if applies(one)], set()
    while waiting:
        if (requirement := waiting.pop()) not in found:
            found.add(requirement)
            needs = map(Requirement, metadata.requires(requirement.name) or [])
            waiting += [one for one in needs if applies(one, requirement.extras)]
    return found


@pytest.mark.parametrize(
    ("name", "extra"),
    [("requirements.txt", []), ("requirements-dev.txt", PROJECT["optional-dependencies"]["dev"])],
)
def test_the_pins_are_exactly_what_the_project_needs(name, extra):
    pinned, needed = pins(name), with_their_needs(PROJECT["dependencies"] + extra)
    assert set(pinned) == {canonicalize_name(one.name) for one in needed}
    assert [one for one in needed if pinned[canonicalize_name(one.name)] not in one.specifier] == []


def test_development_uses_the_versions_that_users_get():
    assert pins("requirements.txt").items() <= pins("requirements-dev.txt").items()
