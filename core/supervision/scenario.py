"""A loss scenario: one frozen value that says who defaults, how much is lost, and what follows."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral
from typing import Literal, NamedTuple, TypeVar, get_args

from core.errors import InputError, listing
from core.keys import key_text
from core.loss_rate import LOSS_RATE, check_loss_rate, is_share
from core.network.credit import identifier

K = TypeVar("K", str, int)
SecondRound = Literal["none", "cascade", "debtrank"]


class Rate(NamedTuple):
    """The loss ``rate`` of the loans that match every other field that is given."""

    rate: float
    lender: str | None = None
    borrower: str | None = None
    sector: str | None = None
    grade: int | None = None


@dataclass(frozen=True)
class RateTable:
    """Rates that apply as they stand. ``name`` is that of their file.

    A server that keeps the table gives it a ``token``, by which a link finds it again.
    """

    name: str
    rows: tuple[Rate, ...] = field(repr=False)
    token: str | None = None

    @cached_property
    def checksum(self) -> str:
        return hashlib.sha256(json.dumps(self.rows).encode()).hexdigest()


@dataclass(frozen=True, init=False)
class LossScenario:
    """What goes wrong. Where several rules reach one loan, the highest rate applies.

    The first four take names, each of which defaults in full, or a mapping to shares from 0 to 1.

    Args:
        borrowers: Firms or groups. The share of their debt that defaults loses ``loss_rate``.
        sectors: The same for all the borrowers of a sector.
        grades: The same for all the loans with a grade.
        lenders: Lenders that lose that share of their capital outright.
        largest: Each lender loses ``loss_rate`` on this many of its own largest loans.
        rates: A table from :func:`read_rates`. The loss rate does not apply to it.
        loss_rate: The share of a defaulted loan that is lost.
        second_round: How losses pass along interbank claims: ``"none"``, ``"cascade"`` (from
            failed lenders) or ``"debtrank"`` (from all, in proportion to the capital lost).
        interbank_loss_rate: The share of a claim that is lost when its debtor fails.

    Raises:
        InputError: A share, rate or count is out of range.

    >>> import hypercredit
    >>> hypercredit.LossScenario(borrowers=["f"], grades={4: 0.5}).grades
    ((4, 0.5),)
    """

    borrowers: tuple[tuple[str, float], ...]
    sectors: tuple[tuple[str, float], ...]
    grades: tuple[tuple[int, float], ...]
    lenders: tuple[tuple[str, float], ...]
    largest: int
    rates: RateTable | None
    loss_rate: float
    second_round: SecondRound
    interbank_loss_rate: float

    def __init__(
        self,
        *,
        borrowers: Iterable[str | tuple[str, float]] | Mapping[str, float] = (),
        sectors: Iterable[str | tuple[str, float]] | Mapping[str, float] = (),
        grades: Iterable[int | tuple[int, float]] | Mapping[int, float] = (),
        lenders: Iterable[str | tuple[str, float]] | Mapping[str, float] = (),
        largest: int = 0,
        rates: RateTable | None = None,
        loss_rate: float = LOSS_RATE,
        second_round: SecondRound = "none",
        interbank_loss_rate: float = 1.0,
    ) -> None:
        _check(largest, rates, loss_rate, second_round, interbank_loss_rate)
        vars(self).update(
            borrowers=named_shares(borrowers, str),
            sectors=named_shares(sectors, str),
            grades=named_shares(grades, int),
            lenders=named_shares(lenders, str),
            largest=int(largest),
            rates=rates,
            loss_rate=float(loss_rate),
            second_round=second_round,
            interbank_loss_rate=float(interbank_loss_rate),
        )

    @property
    def has_defaults(self) -> bool:
        """Whether the loss rate applies to anything."""
        return bool(self.borrowers or self.sectors or self.grades or self.largest)

    @property
    def is_empty(self) -> bool:
        return not (self.has_defaults or self.lenders or self.rates)

    @cached_property
    def key(self) -> str:
        """What its results are kept under. It stays short, however long the table of rates."""
        return key_text([replace(self, rates=None), self.rates and self.rates.checksum])


def _check(
    largest: object, rates: object, loss_rate: float, second_round: str, interbank: float
) -> None:
    check_loss_rate(loss_rate)
    if not is_share(interbank):
        raise InputError(
            "The interbank loss rate is {value}. Give a number from 0 to 1.", value=interbank
        )
    if not isinstance(largest, Integral) or int(largest) < 0:
        raise InputError(
            "The number of largest borrowers is {value}. Give a whole number, 0 or more.",
            value=largest,
        )
    if not isinstance(rates, RateTable | None):
        raise InputError("Read the table of rates first, with read_rates.")
    if second_round not in get_args(SecondRound):
        raise InputError(
            'There is no second round "{name}". Choose from: {choices}.',
            name=second_round,
            choices=listing(get_args(SecondRound)),
        )


def named_shares(given: object, kind: type[K]) -> tuple[tuple[K, float], ...]:
    if isinstance(given, Mapping):
        given = given.items()
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    shares: dict[K, float] = {}
    for one in several:
        name, share = one if isinstance(one, tuple) else (one, 1.0)
        name = identifier(name)
        if kind is int and not name.isdecimal():
            raise InputError('The grade "{name}" is not a whole number, such as 4.', name=name)
        if not is_share(share):
            raise InputError(
                'The share for "{name}" is {value}. Give a number from 0 to 1, such as 0.4.',
                name=name,
                value=share,
            )
        if shares.setdefault(kind(name), float(share)) != share:
            raise InputError('"{name}" is given two shares. Keep one.', name=name)
    return tuple(shares.items())
