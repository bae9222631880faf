"""A real PostgreSQL on loopback."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from glob import glob

import sqlalchemy as sa

from tests.needs import free_port, program

PASSWORD = "s3cr3t-w0rd"


@contextmanager
def postgres_server():
    initdb = program("initdb", *sorted(glob("/usr/lib/postgresql/*/bin/initdb")))  # noqa: PTH207
    # PostgreSQL refuses to run as root, and its own user cannot enter pytest's folders.
    user = "postgres" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def run(*words, **more):
            subprocess.run(
                words, check=True, user=user, cwd=folder, stdout=subprocess.DEVNULL, **more
            )

        with open(f"{folder}/password", "w") as file:  # noqa: PTH123
            file.write(PASSWORD)
        run(initdb, "-D", "data", "-U", "analyst", "-A", "scram-sha-256", "--pwfile", "password",
            "--no-sync", "-E", "UTF8", "--locale", "C")  # fmt: skip
        control, port = os.path.realpath(initdb).replace("initdb", "pg_ctl"), free_port()
        settings = f"-p {port} -c listen_addresses=127.0.0.1 -k {folder} -c fsync=off"
        run(control, "-D", "data", "-o", settings, "-l", "log", "-w", "start")
        try:
            yield f"postgresql://analyst:{PASSWORD}@127.0.0.1:{port}/postgres"
        finally:
            run(control, "-D", "data", "-m", "immediate", "stop")


def execute(url, *statements):
    with sa.create_engine(url, poolclass=sa.NullPool).begin() as connection:
        for statement in statements:
            connection.execute(sa.text(statement))
