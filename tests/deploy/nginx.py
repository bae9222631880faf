"""A real nginx on the files of deploy/, and what tests behind it share."""

import json
import subprocess
from contextlib import contextmanager

import pytest

from hypercredit.cli.main import main
from tests.needs import ROOT, free_port, program
from tests.registers import monthly, random_loans
from tests.servers import running

SECRET = "s" * 32
USER = "127.0.0.7"


def edited(name, changes):
    text = (ROOT / "deploy" / name).read_text()
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, str(new))
    return text


@contextmanager
def nginx(folder, upstream, *, sign_on=None, prefix="", more=""):
    """Give a maker of clients of deploy/nginx.conf, moved to this folder and these ports."""
    binary, port = program("nginx", "/usr/sbin/nginx"), free_port()
    (folder / "tls").mkdir()
    key = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=test -days 1"
    files = "-addext subjectAltName=IP:127.0.0.1 -keyout tls/server.key -out tls/server.crt"
    command = [program("openssl"), *key.split(), *files.split()]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    if sign_on:
        changes = {":4180": f":{sign_on}", '$proxy_secret ""': f'$proxy_secret "{SECRET}"'}
        changes['$prefix ""'] = f'$prefix "{prefix}"'
        (folder / "nginx-sign-on.conf").write_text(edited("nginx-sign-on.conf", changes))
    site = edited(
        "nginx.conf",
        {
            "server hypercredit:8050": f"server 127.0.0.1:{upstream}",
            "listen 443": f"listen 127.0.0.1:{port}",
            "/etc/nginx": folder,
            "/var/log/nginx": folder,
        },
    )
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    spools = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    (folder / "main.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; error_log stderr; events {{}}"
        f"http {{ access_log off; {spools} {site} {more} }}"
    )
    with running([binary, "-e", "stderr", "-c", folder / "main.conf"], port, folder) as proxy:
        certificate = folder / "tls" / "server.crt"
        yield lambda **options: proxy.client(certificate=certificate, address=USER, **options)
    (folder / "main.log").write_text(proxy.log.read_text())


def import_months(workspace, *seeds, first=1, options=()):
    table = monthly(*[random_loans(0)[:0]] * (first - 1), *map(random_loans, seeds))
    table.to_csv(workspace.with_suffix(".csv"), index=False)
    with pytest.raises(SystemExit) as ended:
        main(["import", str(workspace.with_suffix(".csv")), "--into", str(workspace), *options])
    assert not ended.value.code
    return workspace


def audited(folder):
    return list(map(json.loads, (folder / "state" / "audit.jsonl").read_text().splitlines()))
