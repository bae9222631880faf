"""A month's network for other tools: HIF for xgi and HyperNetX, GraphML for Gephi."""

import re
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from core.data.model.register import Register
from core.network.credit import CreditNetwork
from core.network.projection import projection

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_GRAPHML_KEYS = {
    "graph": {"month": "string", "source": "string", "synthetic": "boolean"},
    "node": {"label": "string", "type": "string", "credit": "double", "borrowers": "int"},
    "edge": {"weight": "double", "shared_borrowers": "int"},
}


def _about(register: Register, month: str) -> dict[str, Any]:
    return {"month": month, "source": register.name, "synthetic": register.synthetic}


def _lenders(register: Register, network: CreditNetwork) -> dict[str, dict[str, Any]]:
    types = register.lenders.types
    return {
        lender: {
            "label": register.lender_name(lender),
            **({"type": types[lender]} if lender in types else {}),
            "credit": credit,
            "borrowers": degree,
        }
        for lender, credit, degree in zip(
            network.lenders, network.credit.tolist(), network.degree.tolist(), strict=True
        )
    }


def to_hif(register: Register, month: str, network: CreditNetwork) -> dict[str, Any]:
    """The hypergraph in the Hypergraph Interchange Format. It names no borrower.

    Lenders weigh ``L_i``, hyperedges ``B_e`` and incidences ``H[i,e]``. The first two are also
    among the ``attrs``, the only place where xgi looks.
    """
    hypergraph = network.hypergraph
    links = hypergraph.amounts.tocoo()
    edges = zip(hypergraph.credit.tolist(), hypergraph.borrower_counts.tolist(), strict=True)
    return {
        "network-type": "undirected",
        "metadata": _about(register, month),
        "nodes": [
            {"node": lender, "weight": one["credit"], "attrs": {"weight": one["credit"], **one}}
            for lender, one in _lenders(register, network).items()
        ],
        "edges": [
            {"edge": edge, "weight": credit, "attrs": {"weight": credit, "borrowers": count}}
            for edge, (credit, count) in enumerate(edges)
        ],
        "incidences": [
            {"edge": edge, "node": network.lenders[lender], "weight": amount}
            for edge, lender, amount in zip(
                links.row.tolist(), links.col.tolist(), links.data.tolist(), strict=True
            )
        ],
    }


def to_graphml(register: Register, month: str, network: CreditNetwork) -> str:
    """The projection on lenders. A link weighs the pair's joint exposure to shared borrowers."""
    root = Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    for scope, keys in _GRAPHML_KEYS.items():
        for name, kind in keys.items():
            SubElement(
                root, "key", {"id": name, "for": scope, "attr.name": name, "attr.type": kind}
            )

    def add(parent: Element, tag: str, data: dict[str, Any], **attributes: str) -> Element:
        element = SubElement(parent, tag, {key: _xml(one) for key, one in attributes.items()})
        for key, value in data.items():
            SubElement(element, "data", key=key).text = _xml(value)
        return element

    graph = add(root, "graph", _about(register, month), edgedefault="undirected")
    for lender, data in _lenders(register, network).items():
        add(graph, "node", data, id=lender)
    exposure, shared = projection(network, "exposure"), projection(network, "borrowers")
    for i, j in np.argwhere(np.triu(shared)):
        data = {"weight": float(exposure[i, j]), "shared_borrowers": int(shared[i, j])}
        add(graph, "edge", data, source=network.lenders[i], target=network.lenders[j])
    indent(root)
    # Other characters go as references, so the text survives any terminal's encoding.
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root).decode("ascii")


def _xml(value: object) -> str:
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return _NOT_XML.sub(lambda found: f"\\u{ord(found[0]):04x}", text)
