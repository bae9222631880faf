"""A real PostgreSQL and a real Trino, on loopback."""

import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack, contextmanager, suppress
from glob import glob
from pathlib import Path

import numpy as np
import pyarrow as pa
import sqlalchemy as sa
from pyarrow import parquet

from tests.needs import free_port, program
from tests.servers import eventually, running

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
    """Run the statements, and give the last one's rows."""
    with sa.create_engine(url, poolclass=sa.NullPool).begin() as connection:
        for statement in statements:
            result = connection.execute(sa.text(statement))
            rows = result.all() if result.returns_rows else None
    return rows


@contextmanager
def trino_cluster(folder):
    """A coordinator and a second worker, whose catalogue ``hive`` keeps its files in ``folder``."""
    # conda-forge's layout, which has the right Java beside the launcher.
    programs, port = Path(program("trino-server")).resolve().parent, free_port()
    home = programs.parent / "opt" / "trino-server"
    env = os.environ | {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}
    files = {
        "jvm.config": [
            "-Xmx4G",
            "-XX:+ExitOnOutOfMemoryError",
            "-Djdk.attach.allowAttachSelf=true",
        ],
        "log.properties": ["io.trino=WARN"],
        "catalog/hive.properties": [
            "connector.name=hive",
            "hive.metastore=file",
            f"hive.metastore.catalog.dir={(folder / 'metastore').as_uri()}",
            "hive.security=allow-all",
        ],
    }
    # Loading every connector would take most of the time.
    (folder / "plugins").mkdir()
    (folder / "plugins" / "hive").symlink_to(home / "plugin" / "hive")
    with ExitStack() as nodes:
        for node, own in (("coordinator", port), ("worker", free_port())):
            files["node.properties"] = [
                "node.environment=test",
                f"node.id={node}",
                "node.bind-ip=127.0.0.1",
                "node.internal-address=127.0.0.1",
                f"plugin.dir={folder / 'plugins'}",
            ]
            files["config.properties"] = [
                f"coordinator={str(own == port).lower()}",
                f"http-server.http.port={own}",
                f"discovery.uri=http://127.0.0.1:{port}",
                "query.max-memory-per-node=2500MB",
            ]
            (folder / node / "etc" / "catalog").mkdir(parents=True)
            for name, lines in files.items():
                (folder / node / "etc" / name).write_text("\n".join(lines))
            command = [sys.executable, home / "bin" / "launcher.py", "run"]
            command += ["--etc-dir", folder / node / "etc", "--data-dir", folder / node]
            nodes.enter_context(running(command, own, folder, env=env))
        url = f"trino://analyst@127.0.0.1:{port}/hive"

        def ready():
            with suppress(sa.exc.DBAPIError):
                active = "select count(*) from system.runtime.nodes where state = 'active'"
                return execute(url, active) == [(2,)]

        eventually(ready, 300)
        execute(url, "create schema risk")
        yield f"{url}/risk"


def partitioned_loans(url, folder, table, rows, pairs, months):
    """Synthetic contracts as Parquet, a folder a month, made known to Trino as ``table``.

    However many ``rows`` there are, each month has the same ``pairs`` of lender and borrower.
    Returns what the months' amounts add up to.
    """
    totals = {}
    for month in range(months):
        label = f"{2023 + month // 12}-{month % 12 + 1:02}"
        contract = np.arange(rows // months)
        pair = contract % pairs
        cents = np.random.default_rng(month).integers(100, 10**7, len(contract))
        contracts = {
            "contract": contract,
            "bank": pair * 7919 % 61,
            "firm": 30_000_000_000 + pair // 3,
            "amount": cents / 100,
            "grade": 1 + (pair + contract // pairs % 2) % 5,
            "sector": pa.array(["farming", "mining", "retail"]).take(pair // 3 % 3),
            "signed": pa.array((16_000 + cents % 3000).astype(np.int32), pa.date32()),
        }
        (place := folder / table / f"month={label}").mkdir(parents=True)
        parquet.write_table(pa.table(contracts), place / "part.parquet")
        totals[label] = int(cents.sum()) / 100
    execute(
        url,
        f"create table {table} (contract bigint, bank bigint, firm bigint, amount double, "
        "grade bigint, sector varchar, signed date, month varchar) with (format = 'PARQUET', "
        f"partitioned_by = array['month'], external_location = '{(folder / table).as_uri()}')",
        f"call system.sync_partition_metadata('risk', '{table}', 'ADD')",
    )
    return totals
