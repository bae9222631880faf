"""What a version answers through its public interface.

To record a release, run this file with the release's checkout as the working folder:

    PYTHONPATH=. python PATH/TO/answers.py cli.main PATH/TO/tests/released/COMMIT

The first word is the module of that release's entry point.
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import typer.main
from scipy import sparse

import core

PASSWORD = "correct horse battery"
MODULES = [
    "core.errors",
    "core.centrality.scores",
    *(f"core.questions.{one}" for one in ("harm", "merger", "over_time", "stability")),
    *(f"core.questions.{one}" for one in ("verdict", "why", "worst")),
]
CALLS = """
core.CreditNetwork.from_frame(loans[:99].rename(columns={"lender": "l"}), lender="l").credit
(network.lenders, network.borrowers, network.debt, network.exposures.nnz, network.to_frame()[:5])
list(core.METRICS)
{metric: core.rank(network, metric).to_frame() for metric in core.METRICS}
members(core.rank(network, "HIP_HE_uplift_adj", order=3), "metric order scores ranks lenders")
core.topology(network)
[core.projection(network, weight)[0] for weight in ("binary", "borrowers", "exposure")]
core.shock(network, {"L00": 1, "L03": 0.5}, channel="bipartite", transmission=0.3)
core.shock_borrowers(network, ["f001"], transmission=0.3)
core.Analysis(core.demo_register()).ranking("2024-10", "HIP_HE_upproj_adj").top(5)
core.demo_register(seed=1).exposures("2024-10").amount.sum()
members(core.open_register("loans.csv", core.ReadOptions(decimal=".")), "name months warnings")
core.Analysis(analysis.register, core.Settings(min_debt=60, uplift_order=3)).coverage(month)
(analysis.failures(month), analysis.agreement(top=3).to_frame()[:12])
analysis.impacts(month, top=2, channel="bipartite")
harm.failures(analysis, month, channel="bipartite", transmission=0.5, most=4).to_frame()
harm.defaults(analysis, month, 3, transmission=0.5).table
merger.merger(analysis, month, ["L00", "L01"], top=2).failures
over_time.watch_list(analysis, month, top=2).events
stability.intervals(analysis, month, "BIP_strength", top=2, resamples=50, seed=1).table
members(verdict.verdict(analysis, top=2, channel="bipartite"), "outcome lead excess_lead months")
why.explain(analysis, month, "L02").now.parts
members(worst.worst(analysis, month, 2, channel="bipartite", transmission=0.5), "value exhaustive")
worst.reach(analysis, month, 2, channel="bipartite").table
""".strip().splitlines()
COMMANDS = """
topology --month 2024-02
topology --by type
topology --by size
rank --month 2024-02 --metric HIP_HE_upproj_adj --metric BIP_degree --projection-order 3
compare --top 3
impact --top 2 --network bipartite
shock --lender L00 --lender L02=0.5 --transmission 0.8 --loss-rate 0.4 --seed 1
shock --borrower f001 --min-debt 20
shock --top 2 --by BIP_strength
worst --size 2 --objective amplified --exhaustive
verdict --top 2
stability --metric BIP_strength --top 2 --resamples 50
explain --lender L02
failures --top 4
failures --by borrower --top 3
merge --lender L00 --lender L01 --top 2
changes --top 2
""".strip().splitlines()
QUERY = "shock=L01&lender=L02&k=2&merge=L00&merge=L01&resamples=50&projection=3"
# Words for people may be rewritten, and a solver may take another way to the same answer.
FREE = {"sentence", "note", "label", "what", "warning", "iterations", "error", "sets_tried"}


def write_data(folder):
    """Two months of 14 lenders, made by arithmetic so that no library's draws can change them."""
    rows = [
        (f"2024-0{month}", f"L{i:02}", f"f{f:03}", 1 + (i * 37 + f * 11 * month) % 53 + i / 16)
        for month in (1, 2)
        for i in range(14)
        for f in range(40)
        if (f * f * 7 + f * (i + 3) * 5 + i * i + month * (f % 5 == 0)) % 31 < 14 - 0.8 * i
    ]
    loans = pd.DataFrame(rows, columns=["month", "lender", "borrower", "amount"])
    loans.to_csv(folder / "loans.csv", index=False)
    lenders = [f"L{i:02},Bank {i},{'ab'[i % 2]},{200 - 10 * i}" for i in range(14)]
    (folder / "lenders.csv").write_text("\n".join(["lender,name,type,capital", *lenders]))


def plain(value):
    if sparse.issparse(value):
        value = value.toarray()
    if isinstance(value, pd.DataFrame):
        value = {name: list(column) for name, column in value.items()}
    if dataclasses.is_dataclass(value):
        value = {one.name: getattr(value, one.name) for one in dataclasses.fields(value)}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(one) for key, one in value.items() if key not in FREE}
    if isinstance(value, list | tuple):
        return [plain(one) for one in value]
    if isinstance(value, float):
        return float(f"{value:.10g}") if np.isfinite(value) else None
    return value if isinstance(value, int | str) else None


def signature(function):
    """Each parameter's position, or none if it is a keyword only, and its default."""
    found = {}
    for position, (name, one) in enumerate(inspect.signature(function).parameters.items()):
        default = "required" if one.default is one.empty else plain(one.default)
        if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD):
            place = {} if one.kind is one.KEYWORD_ONLY else {"position": position}
            found[name] = place | {"default": default}
    return found


def describe(thing):
    if inspect.isfunction(thing):
        return {"parameters": signature(thing)}
    if not inspect.isclass(thing):
        return {}
    bases = {base.__name__: True for base in thing.__mro__}
    if issubclass(thing, Exception):
        return {"bases": bases}
    members = {
        name: describe(inspect.unwrap(getattr(getattr(thing, name), "__func__", one)))
        for owner in thing.__mro__[:-1]
        for name, one in vars(owner).items()
        if not name.startswith("_")
    }
    return {"parameters": signature(thing), "members": members}


def names():
    """Every released import, as ``module:name``."""
    found = [f"core:{name}" for name in core.__all__]
    found += [f"{getattr(core, one).__module__}:{one}" for one in core.__all__ if one != "METRICS"]
    for path in MODULES:
        for name, thing in vars(importlib.import_module(path)).items():
            if not name.startswith("_") and getattr(thing, "__module__", None) == path:
                found.append(f"{path}:{name}")
    return [*found, "core.centrality.metrics:METRICS"]


def imported(name):
    path, _, name = name.partition(":")
    return describe(getattr(importlib.import_module(path), name))


def called(call):
    analysis = core.Analysis(core.open_register("loans.csv", lenders="lenders.csv"))
    scope = {path.rpartition(".")[2]: importlib.import_module(path) for path in MODULES}
    scope |= {"core": core, "analysis": analysis, "loans": pd.read_csv("loans.csv")}
    scope |= {"month": "2024-02", "network": analysis.network("2024-02")}
    scope["members"] = lambda one, which: {name: getattr(one, name) for name in which.split()}
    return plain(eval(call, scope))


def options(command):
    found = {}
    for one in command.params:
        about = {"default": plain(one.default), "required": one.required}
        about |= {"repeatable": True} if one.multiple else {}
        found |= dict.fromkeys([*one.opts, *one.secondary_opts], about | {"variable": one.envvar})
    inside = getattr(command, "commands", {})
    return found | {name: options(one) for name, one in inside.items()}


def program(entry):
    return options(typer.main.get_command(entry.build()))


def run(entry, *words, typed=""):
    with (
        contextlib.redirect_stdout(io.TextIOWrapper(out := io.BytesIO(), "utf-8")) as text,
        mock.patch("sys.stdin", io.StringIO(typed)),
    ):
        try:
            entry.main(list(words))
        except SystemExit as ending:
            status = ending.code
        text.flush()
        assert status == 0, words
        return out.getvalue().decode()


def printed(entry, command):
    data = ["--data", "loans.csv", "--lenders", "lenders.csv", "--format"]
    records = plain(json.loads(run(entry, *command.split(), *data, "json")))
    header = run(entry, *command.split(), *data, "csv").partition("\n")[0].split(",")
    return {"json": records, "csv": dict.fromkeys(header, True)}


def settings():
    from dashboard.server.config import ServerConfig

    fields = ServerConfig.model_fields
    return {f"HYPERCREDIT_{name.upper()}": plain(one.default) for name, one in fields.items()}


def server(state):
    """``app.server``, as a WSGI server would import it."""
    given = {"data": "loans.csv", "lenders": "lenders.csv", "precompute": "0"}
    given |= {"state_dir": str(state), "cache_dir": "cache"}
    with mock.patch.dict(os.environ, {f"HYPERCREDIT_{k.upper()}": v for k, v in given.items()}):
        sys.modules.pop("app", None)
        return importlib.import_module("app").server


def routes(client):
    rules = client.application.url_map.iter_rules()
    own = [rule for rule in rules if not rule.rule.startswith(("/_", "/assets"))]
    return {f"{method} {rule.rule}": True for rule in own for method in sorted(rule.methods)}


def downloaded(client, address):
    answer = client.get(address)
    assert answer.status_code == 200, address
    table = pd.read_csv(io.BytesIO(answer.data), encoding="utf-8-sig")
    kept = [name for name in table if table[name].dtype.kind in "fib" or name == "lender"]
    return {"columns": dict.fromkeys(table, True), "first": plain(table[kept][:3])}


def record(entry, folder):
    from tests.dashboard.visit import every_view

    client = server(Path("unused")).test_client()
    views = dict(every_view(client, QUERY))
    saved = sorted({*re.findall(r"/download/[\w-]+\.csv/[^'\"]*", str(views))})
    answers = {
        "names": {name: imported(name) for name in names()},
        "calls": {call: called(call) for call in CALLS},
        "options": program(entry),
        "commands": {command: printed(entry, command) for command in COMMANDS},
        "settings": settings(),
        "routes": routes(client),
        "views": list(views),
        "downloads": {address: downloaded(client, address) for address in saved},
    }
    for part, answer in answers.items():
        items = answer.items() if isinstance(answer, dict) else dict.fromkeys(answer, True).items()
        lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in items]
        (folder / f"{part}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    run(entry, "user", "add", "analyst", "--role", "analyst", "--state-dir", ".", typed=PASSWORD)
    for name in ("accounts.json", "audit.jsonl"):
        shutil.copy(name, folder)


if __name__ == "__main__":
    sys.path.insert(0, str(Path.cwd()))
    (target := Path(sys.argv[2]).resolve()).mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        write_data(Path())
        record(importlib.import_module(sys.argv[1]), target)
