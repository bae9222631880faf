"""What headers mean: the names that registers use, in English, Spanish and Portuguese."""

import re
from collections.abc import Sequence
from functools import lru_cache

from core.data.parsing.currencies import CURRENCY, currency_code
from core.data.parsing.dates import fold
from core.data.parsing.grid import tidy
from core.errors import Message, listing, message

TOTAL = (
    r"(?i)^[^\pL\pN]*(grand?|sub|overall)?[- ]?(totals?|totales|totais)"
    r"( (general|generales|geral|gerais|global))?[^\pL\pN]*$"
)

_NAMES = {
    "month": "month, date, period, reference date, periodo, fecha, mes, data, DT_RFRNC",
    "lender": "lender, bank, creditor, institution, entidad, banco, acreedor, credor, bina, "
    "OBSRVD_AGNT_ID",
    "borrower": "borrower, firm, company, debtor, cuit, deudor, empresa, devedor, mutuário, tina, "
    "DBTR_ID",
    "amount": "amount, exposure, balance, outstanding, monto, saldo, deuda, saldo devedor, "
    "valor_efectivo, OTSTNDNG_NMNL_AMNT",
    "currency": "currency, moneda, moeda, moeda de origem, divisa, ccy, currency code",
    "grade": "grade, classification, risk class, situación, clasificación, classificação",
    "sector": "sector, industry, activity, actividad, setor, ECNMC_ACTVTY",
    "year": "year, año, anio, ano",
    "quarter": "quarter, qtr, q, trimestre, trim, quartal, kwartaal",
    "part": "JNT_LBLTY_AMNT, joint liability amount",
    "instrument": "INSTRMNT_ID, instrument identifier",
}
# These count only where no column has one of the names above.
_RARER_NAMES = {
    "month": "reporting date, reference period, reference month, year month, as of, as of date, "
    "fecha de referencia, fecha de corte, data de referência, data base, mês de referência, "
    "ano mês, period end, period end date, month end",
    "lender": "financial institution, entidad financiera, institución, prestamista, instituição, "
    "instituição financeira, institución financiera, credit institution, entidad de crédito",
    "borrower": "obligor, prestatario, tomador, cnpj",
    "amount": "outstanding amount, amount outstanding, outstanding balance, "
    "outstanding nominal amount, importe, saldo de deuda, saldo deudor, montante, dívida",
}
_CODE_FORMS = ("{} id", "id {}", "{} code", "cod {}", "código {}", "código de {}", "código do {}")
_NAME_FORMS = ("{} name", "nombre {}", "nombre de {}", "nombre del {}", "nome {}", "nome do {}")
_SCALES = {
    1e9: r"billions?|bn|miles de millones|mil millones|bilhoes|milliards?|miliardi|mrd|mld",
    1e6: r"millions?|millones|milhoes|milioni|millionen|mio|mill|mln|mn|mm|m",
    1e3: r"000s?|thousands?|miles|milhares|milliers|migliaia|tausend|tsd|mil|k",
}
_SCALE = "|".join(["in|en|em|de|of|pesos|reais", *_SCALES.values()])
_GAP = r"[\s_(\[,'.]"
_UNIT = re.compile(rf"(?<!{_GAP})(?:{_GAP}++(?:{CURRENCY}|{_SCALE})(?![a-z]))+[\s)\]]*$", re.I)
# TEUR, kUSD and €m. Not M$, which is thousands in Chile and millions elsewhere.
_GLUED = re.compile(r"(?<![a-z])(?:([kmt])(eur|usd|chf|€)|([€£$]|eur|usd)(k|mn?|bn))(?![a-z])")
_FOOTNOTE = re.compile(
    r"(?<=\S)(?:\s*[⁰¹²³⁴-⁹ᵃᵇᶜᵈᵖ†‡*]+[)⁾/]?|\s*[(\[](?:\d\d?|[a-hpr]|\*+)(?:, ?\d\d?)*[)\]]"
    r"|\s+(?:\d\d?|[a-hpr])(?:,\d\d?)*[/)]|(?<=[^\W\d])\d\d?[/)]|(?<=\))\d\d?/|\s+/(?:\d\d?|[a-h]))(?!\w)"
)
# A lender in Argentina and a state in Mexico, so it does not outrank a longer name.
_TWO_MEANINGS = "entidad"
_OTHER_LENDER = re.compile(
    "institucion|intermediario|entidad(financiera|decredito|acreedora)|prestamista"
)
_SIGN = re.compile(rf"(?<![a-z])({CURRENCY})(?![a-z])", re.IGNORECASE)

_BEFORE_PERIOD = re.compile(
    rf"^(x(?=\d)|({_NAMES['amount'].replace(', ', '|')})[ _.:]*(?=.*\d)(al |at |in |en |em )?)",
    re.IGNORECASE,
)


@lru_cache(4096)
def key(header: str) -> str:
    """A header without its case, accents, spaces and punctuation.

    >>> key(" Saldo_Devedor"), key("Período")
    ('saldodevedor', 'periodo')
    """
    return re.sub(r"[\W_]+", "", fold(header[:200]))


def keys(names: str) -> frozenset[str]:
    return frozenset(map(key, names.split(",")))


def _forms(role: str, forms: Sequence[str]) -> frozenset[str]:
    return frozenset(key(form.format(name)) for form in forms for name in _NAMES[role].split(","))


_TIERS = {
    role: [keys(names), keys(_RARER_NAMES.get(role, names))] for role, names in _NAMES.items()
}
for _party in ("lender", "borrower"):
    _TIERS[_party][1] |= _forms(_party, _CODE_FORMS)
    _TIERS[_party].append(_forms(_party, _NAME_FORMS))


def without_footnote(header: str) -> str:
    """Drop the marks that point to a form's footnotes.

    >>> [without_footnote(one) for one in ("Saldo 8/", "Bank (1)", "Firm²", "2023 (p)", "03/2024")]
    ['Saldo', 'Bank', 'Firm', '2023', '03/2024']
    """
    return _FOOTNOTE.sub("", header[:200])


def _spelt_out(header: str) -> str:
    def apart(found: re.Match[str]) -> str:
        return f"{found[2] or found[3]} {(found[1] or found[4]).replace('t', 'k')}"

    return _GLUED.sub(apart, fold(without_footnote(header)))


def without_unit(header: str) -> str:
    """Drop a currency or scale from the end of a header.

    >>> without_unit("Saldo (miles de $)"), without_unit("Amount overdue")
    ('saldo', 'amount overdue')
    """
    return _UNIT.sub("", _spelt_out(header))


@lru_cache(16384)
def _name(header: str, is_amount: bool) -> tuple[str, bool]:
    """A header's key, and whether a footnote's mark had to go."""
    bare = without_footnote(header)
    return key(without_unit(header) if is_amount else bare), key(bare) != key(header)


def columns_for(role: str, headers: Sequence[str]) -> list[int]:
    """The positions of the headers that could name a role."""
    names = [_name(one, role == "amount") for one in headers]
    tiers = [[at for at, (name, _) in enumerate(names) if name in tier] for tier in _TIERS[role]]
    found = next(filter(None, tiers), [])
    if not found or found != tiers[0]:
        return found
    # The footnote may be what tells two columns apart, so the usual order does not hold.
    doubtful = any(names[at][1] for at in found)
    rivals = {at for at in tiers[1] if doubtful or names[at][1]}
    if any(names[at][0] == _TWO_MEANINGS for at in found):
        rivals |= {at for at, (name, _) in enumerate(names) if _OTHER_LENDER.match(name)}
    return sorted({*found, *rivals})


def resembles(role: str, header: str) -> bool:
    """Whether any word of a header is a name of the role."""
    words = re.findall(r"[^\W\d_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200])))
    return any(word in tier for word in words for tier in _TIERS[role])


def holds_names(role: str, header: str) -> bool:
    """Whether a header is that of lenders' or borrowers' names, as against their codes."""
    return key(without_footnote(header)) in _TIERS[role][-1]


def named(name: str, headers: Sequence[str]) -> list[int]:
    """The positions of the header that the user typed: exactly, or else loosely."""
    exact = [position for position, one in enumerate(headers) if one == tidy(name)]
    loose = [at for at, one in enumerate(headers) if key(one) == key(name) != ""]
    bare = [at for at, one in enumerate(headers) if key(without_footnote(one)) == key(name) != ""]
    return exact or loose or bare


def period_text(header: str) -> str:
    """A header without the amount's name before its period, or the X that R puts there.

    >>> period_text("Saldo_2023"), period_text("X2024.01"), period_text("Limit 2023")
    ('2023', '2024.01', 'Limit 2023')
    """
    return _BEFORE_PERIOD.sub("", without_footnote(header))


def may_be_data(headers: Sequence[str]) -> bool:
    """Whether headers may be a row of data with someone's tax number."""
    return any(re.search(r"\d{9}|\d-\d{8}-\d", header) for header in headers)


def shown(headers: Sequence[str]) -> str | Message:
    """The headers for a message, unless they may be data."""
    if may_be_data(headers):
        return message("none, as its first row is data")
    return listing([header[:60] for header in headers if header], most=40)


def header_currency(header: str) -> str | None:
    """The currency in a header such as ``Amount (USD)``."""
    unit = _UNIT.search(_spelt_out(header))
    sign = _SIGN.search(unit[0]) if unit else None
    return currency_code(sign[1]) if sign and sign[1] != "$" else None


def header_scale(header: str) -> float | None:
    """What one unit is worth, where a header states it. A currency alone states 1.

    >>> header_scale("Saldo (miles de $)"), header_scale("Amount (USD)"), header_scale("Amount")
    (1000.0, 1.0, None)
    """
    if not (unit := _UNIT.search(_spelt_out(header))):
        return None
    words = unit[0].replace("_", " ")
    found = (scale for scale, names in _SCALES.items() if re.search(rf"\b({names})\b", words))
    return next(found, 1.0)
