"""Install in a fresh environment outside the checkout, as the Dockerfile and the manual say."""

import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from fnmatch import fnmatch
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.needs import ROOT, free_port, program
from tests.servers import environment, running

DOCKERFILE = (ROOT / "Dockerfile").read_text().replace("\\\n", "")
BUILD, IMAGE = re.split("^FROM .*", DOCKERFILE, flags=re.MULTILINE)[1:]


def instructions(stage, name):
    return re.findall(f"^{name} (.*)", stage, flags=re.MULTILINE)


def run(command, folder, env):
    ended = subprocess.run(
        command,
        shell=isinstance(command, str),
        cwd=folder,
        env=env,
        capture_output=True,
        check=False,
    )
    output = (ended.stdout + ended.stderr).decode()
    if ended.returncode and "Failed to establish a new connection" in output:
        pytest.skip("No package index can be reached")
    assert ended.returncode == 0, output[-3000:]


def copy_as_docker_would(source):
    allowed = [line[1:] for line in (ROOT / ".dockerignore").read_text().split() if line[0] == "!"]
    source.mkdir()
    for line in instructions(BUILD, "COPY"):
        *names, target = line.split()
        for name in names:
            assert any(fnmatch(name, pattern) for pattern in allowed), name
            if (ROOT / name).is_dir():
                skipped = shutil.ignore_patterns("__pycache__")
                shutil.copytree(ROOT / name, source / target, ignore=skipped)
            else:
                shutil.copy(ROOT / name, source / target)


@contextmanager
def showing_a_styled_page(browser, command, folder, env):
    port = free_port()
    env = env | {"HYPERCREDIT_PORT": str(port), "HYPERCREDIT_PRECOMPUTE": "false"}
    with running(command, port, folder, env=env, cwd=folder):
        page, faults = browser.new_page(), []
        page.on("console", lambda note: note.type == "error" and faults.append(note.text))
        page.on("response", lambda answer: answer.status >= 400 and faults.append(answer.url))
        page.goto(f"http://127.0.0.1:{port}/?lang=es", timeout=120_000)
        expect(page.locator(".js-plotly-plot .main-svg").first).to_be_visible(timeout=120_000)
        expect(page.locator("header")).to_have_css("position", "sticky")
        expect(page.locator("header")).to_contain_text("Configuración")
        assert page.evaluate("document.fonts.load('14px Inter').then(found => found.length)")
        page.close()
        assert faults == []
        yield env


def test_the_manual_installs_offline_with_the_commands_that_are_tested_here():
    manual = (ROOT / "docs" / "deployment.md").read_text().splitlines()
    assert len(instructions(BUILD, "RUN")) == 3
    assert all(command in manual for command in instructions(BUILD, "RUN"))


def test_the_image_runs_as_the_account_that_it_creates_and_not_as_root():
    (user,) = instructions(IMAGE, "USER")
    assert int(user) > 0
    assert f"useradd --uid {user} " in instructions(IMAGE, "RUN")[0]


def test_a_fresh_install_serves_a_styled_page_from_wheels_and_from_git(tmp_path, browser):
    git = program("git")
    source, prefix = tmp_path / "src", tmp_path / "opt"
    copy_as_docker_would(source)
    # Compiling every module of scipy and pandas would double the time, for the few that are used.
    tools = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    building = os.environ | tools | {"PIP_NO_COMPILE": "0"}
    collect, *install = instructions(BUILD, "RUN")
    run(collect, source, building)
    # Not even the folders of wheels that this machine's pip may know of.
    offline = {"PIP_CONFIG_FILE": os.devnull, "PIP_NO_COMPILE": "0"} | tools
    for command in install:
        run(command.replace("/opt/hypercredit", str(prefix)), source, offline)

    wheels = (source / "wheels").rename(tmp_path / "wheels")
    repository = source.rename(tmp_path / "repository")
    shutil.copy(ROOT / ".gitignore", repository)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Copy"]):
        run([git, *words], repository, os.environ)

    image = dict(line.split("=", 1) for line in instructions(IMAGE, "ENV"))
    assert image["HYPERCREDIT_HOST"] == "0.0.0.0"
    env = environment(tmp_path) | {
        name: value.replace("/opt/hypercredit", str(prefix)).replace("/var/", f"{tmp_path}/")
        for name, value in image.items()
    }
    env |= {"HYPERCREDIT_HOST": "127.0.0.1", "PYTHONPATH": ""}
    (start,) = map(json.loads, instructions(IMAGE, "CMD"))
    health = json.loads(instructions(IMAGE, "HEALTHCHECK")[0].partition("CMD")[2])

    with showing_a_styled_page(browser, start, tmp_path, env) as serving:
        run(health, tmp_path, serving)
    assert subprocess.run(health, env=serving, capture_output=True, check=False).returncode

    shutil.rmtree(prefix)
    uv = [sys.executable, "-m", "uv"]
    run([*uv, "venv", "--python", sys.executable, prefix], tmp_path, building)
    wanted = ["--find-links", wheels, "--constraint", "requirements.txt"]
    address = f"git+{repository.as_uri()}"
    run([*uv, "pip", "install", "--python", prefix, *wanted, address], repository, building)
    shutil.rmtree(repository)
    with showing_a_styled_page(browser, start, tmp_path, env):
        pass
