"""The files of deploy/ and the manual agree with the settings that the server really has."""

import re
from dataclasses import fields
from ipaddress import ip_address, ip_network

import pytest
import yaml

from core.data.source import Source
from dashboard.server.config import ServerConfig, read_config
from tests.needs import ROOT

DEPLOY = ROOT / "deploy"
MANUAL = ROOT / "docs" / "deployment.md"


def test_every_variable_that_is_written_down_exists():
    known = {*ServerConfig.model_fields, *(field.name for field in fields(Source))}
    for path in (*DEPLOY.glob("[!.]*.*"), ROOT / "Dockerfile", MANUAL):
        named = re.findall("HYPERCREDIT_([A-Z_]+)", path.read_text())
        assert set(map(str.lower, named)) <= known, path.name


@pytest.mark.parametrize("name", ServerConfig.model_fields)
def test_the_manual_explains_every_setting(name):
    assert f"`{name.upper()}`" in MANUAL.read_text()


def test_compose_publishes_only_nginx_and_trusts_only_nginx(monkeypatch):
    compose = yaml.safe_load((DEPLOY / "compose.yaml").read_text())
    services = compose["services"]
    for name, value in services["hypercredit"]["environment"].items():
        if name.startswith("HYPERCREDIT_"):
            monkeypatch.setenv(name, re.sub(r"\$\{.*?\}", "given", str(value)))
    config = read_config()
    nginx = services["nginx"]["networks"]["inside"]["ipv4_address"]
    inside = compose["networks"]["inside"]

    assert [name for name, service in services.items() if "ports" in service] == ["nginx"]
    assert config.sign_in == "accounts"
    assert config.trusted_proxies == (ip_network(nginx),)
    # No other container can be given the trusted address.
    assert ip_address(nginx) not in ip_network(inside["ipam"]["config"][0]["ip_range"])
    assert inside["internal"]
    assert services["hypercredit"]["networks"] == services["redis"]["networks"] == ["inside"]


def test_compose_can_sign_on_under_a_prefix_and_publishes_nothing_more(monkeypatch):
    base, more = (
        yaml.safe_load((DEPLOY / name).read_text())["services"]
        for name in ("compose.yaml", "compose.sign-on.yaml")
    )
    given = {"URL_PREFIX": "/risk", "ADMINISTRATOR_GROUPS": '["CN=risk,DC=bank"]'}

    def filled(value):
        return re.sub(r"\$\{(\w+).*?\}", lambda name: given.get(name[1], ""), str(value))

    for name, value in (
        base["hypercredit"]["environment"] | more["hypercredit"]["environment"]
    ).items():
        if name.startswith("HYPERCREDIT_"):
            monkeypatch.setenv(name, filled(value))
    config, proxy = read_config(), more["oauth2-proxy"]
    assert (config.sign_in, config.url_prefix) == ("proxy", "/risk")
    assert config.administrator_groups == ("CN=risk,DC=bank",)
    start = filled(proxy["environment"]["OAUTH2_PROXY_PROXY_PREFIX"])
    assert config.sign_out_url == f"{start}/sign_out" == "/risk/oauth2/sign_out"
    assert proxy["network_mode"] == "service:nginx"
    assert not any("ports" in service for service in more.values())
    for volume in (*more["nginx"]["volumes"], *proxy["volumes"]):
        assert (DEPLOY / volume.partition(":")[0]).is_file()


def test_nobody_is_told_to_ask_an_index_for_hypercredit():
    texts = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("core/**/*.py")]
    asking = r"""pip install (?!.*--no-index)(?:\S+ )*?["']?hypercredit\b"""
    assert [path.name for path in texts if re.search(asking, path.read_text("utf-8"))] == []
