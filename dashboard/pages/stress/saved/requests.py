"""The requests that save, change, delete, export and import a scenario."""

import io
import re
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import wraps
from typing import Any, cast

from flask import Blueprint, abort, jsonify, request, send_file
from werkzeug import Response

from core.errors import HypercreditError, InputError
from core.scenarios.file import parse_scenario, scenario_bytes
from core.scenarios.named import NamedScenario, Party, Shock, parties, renamed
from core.supervision.matching import Directory
from core.supervision.scenario import LossScenario
from dashboard.components.callbacks import open_page, presenting
from dashboard.language import translate
from dashboard.page import Page
from dashboard.sections.loss_scenario import read_scenario
from dashboard.sections.saved import opened, page_mask
from dashboard.sections.scenarios import view_shock
from dashboard.server import rate_tables, saved_scenarios
from dashboard.server.auth.visitor import GUEST
from dashboard.server.context import audit, current_visitor
from dashboard.server.file_names import sent_file_name
from dashboard.server.scenario_masks import (
    HIDDEN,
    check_discreet,
    mask_of,
    shows_text,
    undisguised,
)
from dashboard.view import View

MOST_MEGABYTES = 50

blueprint = Blueprint("scenarios", __name__, url_prefix="/scenarios")


def _on_page(act: Callable[[Page], Response]) -> Callable[[], Response]:
    """Act on the view that sent the request, and refuse in its language."""

    @wraps(act)
    def answer() -> Response:
        query = request.query_string.decode(errors="replace")
        view = View(request.args.get("view") or f"/stress?{query}")
        with presenting(view):
            try:
                return act(open_page(view))
            except HypercreditError as error:
                audit("scenario refused", path=request.path, id=view.text("id"))
                response = jsonify(error=translate(error.message))
                response.status_code = 400
                return response

    return answer


@blueprint.post("/save")
@_on_page
def save(page: Page) -> Response:
    name, note, choices = _form(page)
    scenario = (read_scenario if page.view.path == "/losses" else view_shock)(page.view)
    if page.view.problems:
        raise InputError(page.view.problems[0])
    hidden = HIDDEN[page_mask(page)]
    if isinstance(scenario, LossScenario) and scenario.rates and scenario.rates.token:
        table = rate_tables.unmasked(scenario.rates.token)
        rules = cast("LossScenario", _to_store(page, replace(scenario, rates=None), hidden))
        scenario = replace(rules, rates=table)
    else:
        scenario = _to_store(page, scenario, hidden)
    return jsonify(id=saved_scenarios.save(NamedScenario(name, scenario, note), **choices).id)


@blueprint.post("/change")
@_on_page
def change(page: Page) -> Response:
    name, note, choices = _form(page)
    saved = saved_scenarios.find(page.view.text("id") or "")
    if saved.is_own and not shows_text(saved, page_mask(page)):
        raise InputError("This screen hides the scenario's name and note, so it cannot edit them.")
    return jsonify(id=saved_scenarios.change(saved.id, name, note, **choices).id)


@blueprint.post("/delete")
@_on_page
def delete(page: Page) -> Response:
    saved_scenarios.delete(page.view.text("id") or "")
    return jsonify({})


@blueprint.get("/export")
@_on_page
def export(page: Page) -> Response:
    named = opened(page, page.view.text("id") or "")
    masked = [one for one in HIDDEN[page_mask(page)] if parties(named.scenario, one)]
    name = "-".join(re.findall(r"\w+", named.name.lower())) or "scenario"
    content = io.BytesIO(scenario_bytes(named, masked=masked))
    return send_file(content, as_attachment=True, download_name=f"{name}.json")


@blueprint.post("/import")
@_on_page
def import_file(page: Page) -> Response:
    """Keep an exported file as the visitor's own."""
    if current_visitor() == GUEST:
        abort(403)
    request.max_content_length = MOST_MEGABYTES * 10**6
    named, document = parse_scenario(request.get_data(cache=False), sent_file_name())
    masked = document.get("masked", [])
    # Or anyone could learn what a firm owes, by importing its code.
    if any(parties(named.scenario, one) for one in HIDDEN[page_mask(page)] if one not in masked):
        raise InputError(
            "This file has names that this screen hides. Import it with the names on show, or "
            "ask an analyst to import it and share it."
        )
    named = replace(named, scenario=_to_store(page, named.scenario, masked))
    unseen = mask_of(mask_lenders=False)
    saved = saved_scenarios.save(named, shared=False, discreet=False, typed_under=unseen)
    return jsonify(upload=saved.id)


def _form(page: Page) -> tuple[str, str, dict[str, Any]]:
    given = request.get_json(silent=True)
    usual: dict[str, Any] = {"name": "", "note": "", "shared": False, "discreet": False}
    form = usual | given if isinstance(given, dict) else abort(400)
    if any(type(form[name]) is not type(value) for name, value in usual.items()):
        abort(400)
    if form["discreet"]:
        # As it will be kept, and so no longer than that.
        text = NamedScenario(form["name"], LossScenario(largest=1), form["note"])
        check_discreet(f"{text.name} {text.note}", page.month)
    choices = {"shared": form["shared"], "discreet": form["discreet"]}
    return form["name"], form["note"], choices | {"typed_under": page_mask(page)}


def _to_store(
    page: Page, scenario: Shock | LossScenario, hidden: Collection[str]
) -> Shock | LossScenario:
    """By identifier, since a name has no pseudonym and would not be found on a masked screen."""

    def identifiers(party: Party, names: list[str]) -> list[str]:
        book = page.analysis.book(page.month)
        found = Directory.of(page.analysis.register, book, party).find(names)
        return [found.get(one, one) for one in names]

    return undisguised(renamed(scenario, identifiers), hidden)
