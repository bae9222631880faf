"""The scenario file: JSON that holds all of one scenario, its table of rates included.

Every release reads every earlier version. A field that this one does not know is refused, since
without it the scenario might cost less than its author meant.
"""

import json
import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from core.errors import InputError, listing, message
from core.loss_rate import LOSS_RATE, is_share
from core.scenarios.named import NamedScenario, Party, Shock
from core.stress.model import PAPER_MODEL, find_model
from core.supervision.scenario import LossScenario, Rate, RateTable
from core.writing import write_whole

FORMAT = "hypercredit-scenario"
VERSION = 1
MOST_BYTES = 200 * 10**6

Document = dict[str, Any]

_NUMBER = (int, float)
_KINDS = {
    str: message("text in double quotes"),
    int: message("a whole number"),
    _NUMBER: message("a number, without quotes"),
    dict: message("names and values in curly brackets"),
    list: message("a list in square brackets"),
    bool: message("true or false"),
}
_FILE = {"format": str, "version": int, "name": str, "note": str, "shock": dict, "losses": dict}
_FILE |= {"masked": list, "saved": dict}
_SHOCK = {"lenders": dict, "borrowers": dict, "model": str, "network": str}
_SHOCK_RATES = {"transmission": _NUMBER, "loss_rate": _NUMBER}
_SHARES = ("borrowers", "sectors", "grades", "lenders")
_LOSSES = {"largest": int, "rates": dict, "second_round": str, **dict.fromkeys(_SHARES, dict)}
_LOSS_RATES = {"loss_rate": _NUMBER, "interbank_loss_rate": _NUMBER}
_ROW = {"rate": _NUMBER, "lender": str, "borrower": str, "sector": str, "grade": int}


def read_scenario(path: str | os.PathLike[str]) -> NamedScenario:
    """Read a scenario that the dashboard exported, or that :func:`write_scenario` wrote.

    Args:
        path: The file.

    Returns:
        The :class:`NamedScenario`.

    Raises:
        InputError: The file is damaged, is from a newer release, or holds pseudonyms.

    >>> import hypercredit, tempfile
    >>> farming = hypercredit.LossScenario(sectors=["Farming"])
    >>> drought = hypercredit.NamedScenario("Drought", farming)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     hypercredit.write_scenario(drought, f"{folder}/drought.json")
    ...     hypercredit.read_scenario(f"{folder}/drought.json") == drought
    True
    """
    named, document = parse_scenario(file_content(Path(path)), Path(path).name)
    if document.get("masked"):
        raise InputError(
            "{file} was exported with names hidden, and only its server knows whom the pseudonyms "
            "stand for. Export it again with the names on show, or run it with: hypercredit "
            "scenarios FILE --state-dir FOLDER",
            file=Path(path).name,
        )
    return named


def write_scenario(named: NamedScenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario as a file, which replaces an earlier one only once it is whole.

    Args:
        named: The scenario.
        path: The file, which usually ends in ``.json``.

    Returns:
        Nothing.

    Raises:
        InputError: The file cannot be written.

    >>> import hypercredit, os, tempfile
    >>> failure = hypercredit.NamedScenario("B01 fails", hypercredit.Shock(["B01"]))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     hypercredit.write_scenario(failure, f"{folder}/failure.json")
    ...     os.listdir(folder)
    ['failure.json']
    """
    write_whole(Path(path), scenario_bytes(named))


def file_content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MOST_BYTES)
    except OSError as error:
        raise InputError(
            'Could not read "{file}": {why}. Check its name and its permissions.',
            file=str(path),
            why=error.strerror,
        ) from error


def scenario_bytes(
    named: NamedScenario, *, masked: Collection[Party] = (), saved: Document | None = None
) -> bytes:
    """``masked`` says who is under pseudonyms, and ``saved`` is a server's own record."""
    document = {"format": FORMAT, "version": VERSION, "name": named.name, "note": named.note}
    document |= assumptions(named.scenario)
    document |= {key: one for key, one in (("masked", list(masked)), ("saved", saved)) if one}
    return json.dumps(document, ensure_ascii=False, indent=2).encode() + b"\n"


def assumptions(scenario: Shock | LossScenario) -> Document:
    """Every setting is written out, so that a change of a default never changes a kept file."""
    if isinstance(scenario, Shock):
        model = scenario.model
        how = {"model": model.name, "network": model.channel, "transmission": model.transmission}
        return {
            "shock": {f"{scenario.of}s": scenario.levels, **how, "loss_rate": scenario.loss_rate}
        }
    losses: Document = {
        name: {str(one): share for one, share in shares}
        for name in _SHARES
        if (shares := getattr(scenario, name))
    }
    losses |= {name: getattr(scenario, name) for name in ("largest", "second_round", *_LOSS_RATES)}
    if table := scenario.rates:
        rows = [
            {k: one for k, one in row._asdict().items() if one is not None} for row in table.rows
        ]
        losses["rates"] = {"name": table.name, "rows": rows}
    return {"losses": losses}


def parse_scenario(content: bytes, file: str) -> tuple[NamedScenario, Document]:
    """The scenario in a file's content, and all of the file's fields."""
    try:
        document = _document(content)
        if ("shock" in document) == ("losses" in document):
            raise InputError('A scenario has either "shock" or "losses". Keep one of the two.')
        scenario = _shock(document["shock"]) if "shock" in document else _losses(document["losses"])
        named = NamedScenario(document.get("name", ""), scenario, document.get("note", ""))
    except InputError as error:
        raise InputError("{file}: {why}", file=file, why=error.message) from None
    return named, document


def checked(given: object, where: str, kinds: Mapping[str, Any]) -> Document:
    """The fields of an object that are not null, each known and of its kind."""
    fields = _of_kind(given, where, dict)
    for name, value in fields.items():
        if name not in kinds:
            raise InputError(
                '"{where}" has no field "{name}". Choose from: {choices}.',
                where=where,
                name=name[:80],
                choices=listing(kinds),
            )
        if value is not None:
            _of_kind(value, name, kinds[name])
    return {name: value for name, value in fields.items() if value is not None}


def _of_kind(value: Any, name: str, kind: Any) -> Any:
    # Python counts true as 1, and JSON can spell half of a character, which no file can hold.
    is_text = not isinstance(value, str) or value.encode(errors="replace").decode() == value
    if isinstance(value, kind) and isinstance(value, bool) == (kind is bool) and is_text:
        return value
    raise InputError('"{name}" must be {kind}. Correct it.', name=name[:80], kind=_KINDS[kind])


def _document(content: bytes) -> Document:
    try:
        given = json.loads(content, object_pairs_hook=_once_each, parse_int=_whole)
    except json.JSONDecodeError as error:
        raise InputError(
            "This is not a whole scenario file: its JSON breaks off at line {line}, column "
            "{column}. Correct it there, or export the scenario again.",
            line=error.lineno,
            column=error.colno,
        ) from None
    except UnicodeDecodeError:
        raise InputError("This is not text in UTF-8. Save it so, or export it again.") from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        given = None
    if not isinstance(given, dict) or given.get("format") != FORMAT:
        raise InputError(
            'This is not a scenario file, which says "format": "{format}". Export one from the '
            "dashboard.",
            format=FORMAT,
        )
    version = _of_kind(given.get("version"), "version", int)
    if version > VERSION:
        raise InputError(
            "This scenario is in version {version} of the format, and this release reads up to "
            "version {known}. Upgrade hypercredit to open it. The file is unchanged.",
            version=version,
            known=VERSION,
        )
    return checked(given, "scenario", _FILE)


def _whole(digits: str) -> float:
    """One too large to compute with becomes a float, which every range then refuses."""
    return int(digits) if len(digits) < 16 else float(digits)


def _once_each(pairs: list[tuple[str, Any]]) -> Document:
    fields: Document = {}
    for name, value in pairs:
        if name in fields:
            raise InputError('"{name}" is given twice. Keep one.', name=name[:80])
        fields[name] = value
    return fields


def _shares(given: Document) -> dict[str, float]:
    return {
        _of_kind(name, ascii(name), str): _of_kind(share, name, _NUMBER)
        for name, share in given.items()
    }


def _shock(given: object) -> Shock:
    fields = checked(given, "shock", _SHOCK | _SHOCK_RATES)
    if fields.get("lenders") and fields.get("borrowers"):
        raise InputError('A shock has either "lenders" or "borrowers". Keep one of the two.')
    party: Party = "borrower" if fields.get("borrowers") else "lender"
    model = find_model(
        fields.get("model", PAPER_MODEL.name),
        fields.get("network", PAPER_MODEL.channel),
        fields.get("transmission", 1.0),
    )
    levels = _shares(fields.get(f"{party}s", {}))
    return Shock(levels, model, loss_rate=fields.get("loss_rate", LOSS_RATE), of=party)


def _losses(given: object) -> LossScenario:
    fields = checked(given, "losses", _LOSSES | _LOSS_RATES)
    fields |= {name: _shares(fields[name]) for name in _SHARES if name in fields}
    if "rates" in fields:
        table = checked(fields["rates"], "rates", {"name": str, "rows": list})
        if not (rows := tuple(map(_rate, table.get("rows", [])))):
            raise InputError('"rates" has no "rows". Add them, or remove the table.')
        fields["rates"] = RateTable(table.get("name", "rates"), rows)
    return LossScenario(**fields)


def _rate(given: object) -> Rate:
    fields = checked(given, "rows", _ROW)
    if not is_share(fields.get("rate")) or "" in fields.values():
        raise InputError(
            'Each of the "rows" needs a "rate" from 0 to 1, and no empty text. Correct {row}.',
            row=json.dumps(fields, ensure_ascii=False)[:120],
        )
    fields["rate"] = float(fields["rate"])
    return Rate(**fields)
