"""What a scenario costs each lender, against its capital and its requirement."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from core.arrays import Flags, Floats
from core.errors import Message, message
from core.supervision.book import Book
from core.supervision.interbank import Rounds, interbank_rounds, passed_on
from core.supervision.loan_rates import by_lender, loan_rates
from core.supervision.scenario import LossScenario

LEFT_OUT = message(
    "Risk-weighted assets stay as they are. Profits, provisions and collateral are left out."
)
NO_REQUIREMENT = message(
    "No lender has a requirement, so one falls short only once its whole capital is gone. Add the "
    "column rwa or required to the lender table."
)


@dataclass(frozen=True, eq=False)
class Losses:
    """A scenario's losses in one month, in the data's unit and the base month's prices.

    Attributes:
        month: The month of the loans and the capital.
        scenario: What was run, with every name turned into its identifier.
        table: A row a ``lender``: its ``loss``, ``interbank_loss``, ``capital`` and ``required``
            capital; the ``shortfall`` against that; whether it has ``failed``, with all its
            capital gone; its ``cover``, the capital above the requirement over ``loss``; and
            ``share_of_book``, what it loses on its loans over their amount. Without a capital
            figure, only the losses and that share are filled in.
        rounds: The interbank losses, round by round.
        warnings: What was left out, or matched loosely.

    >>> import hypercredit
    >>> analysis = hypercredit.Analysis(hypercredit.demo_register())
    >>> found = hypercredit.losses(analysis, hypercredit.LossScenario(lenders=["B01"]))
    >>> "B01" in found.failed, found.shortfall > 0
    (True, True)
    """

    month: str
    scenario: LossScenario
    table: pd.DataFrame
    rounds: Rounds
    warnings: tuple[Message, ...] = ()

    @property
    def loss(self) -> float:
        """All that is lost, interbank claims included."""
        return float(self.table.loss.sum() + self.table.interbank_loss.sum())

    @property
    def share_of_capital(self) -> float:
        """What the lenders with a capital figure lose, over that capital. NaN without any."""
        tested = self.table[self.table.capital.notna()]
        lost, capital = (tested.loss + tested.interbank_loss).sum(), tested.capital.sum()
        return float(lost / capital) if capital > 0 else np.nan

    @property
    def shortfall(self) -> float:
        """The capital needed for every lender to meet its requirement again."""
        return float(self.table.shortfall.sum())

    @property
    def earlier_shortfall(self) -> float:
        """The part of that which was missing before the scenario."""
        return float((self.table.required - self.table.capital).clip(lower=0).sum())

    @cached_property
    def below(self) -> tuple[str, ...]:
        """Who ends below its requirement or fails, the largest shortfall first."""
        return self._lenders(self.table.shortfall.gt(0) | self.table.failed.fillna(False))

    @cached_property
    def already_below(self) -> tuple[str, ...]:
        """Those of them that were so before the scenario."""
        capital = self.table.capital
        return self._lenders(capital.lt(self.table.required) | capital.le(0))

    @cached_property
    def failed(self) -> tuple[str, ...]:
        """Those of them that lose all their capital."""
        return self._lenders(self.table.failed.fillna(False))

    @cached_property
    def without_capital(self) -> tuple[str, ...]:
        """Who has no capital figure, and so is not tested, the largest loss first."""
        return self._lenders(self.table.capital.isna())

    @property
    def has_capital(self) -> bool:
        """Whether any lender has a capital figure."""
        return bool(self.table.capital.notna().any())

    @property
    def has_requirements(self) -> bool:
        """Whether any of those must hold more than none."""
        return bool(self.table.required.gt(0).any())

    def worst_first(self) -> pd.DataFrame:
        """The table by shortfall, then by cover, then by loss."""
        by = ["shortfall", "cover", "loss"]
        return self.table.sort_values(by, ascending=[False, True, False], ignore_index=True)

    def _lenders(self, chosen: "pd.Series[bool]") -> tuple[str, ...]:
        worst_first = np.lexsort((-self.table.loss.to_numpy(), -self.table.shortfall.to_numpy()))
        rows = worst_first[chosen.to_numpy(bool)[worst_first]]
        return tuple(self.table.lender.to_numpy()[rows])


def book_losses(book: Book, scenario: LossScenario) -> Losses:
    """Run a scenario of identifiers. Those that the book lacks lose nothing."""
    rates = loan_rates(book, scenario)
    on_loans = by_lender(book, np.multiply(rates, book.exposures.data, out=rates))
    loss = on_loans + outright_losses(book, scenario)
    rounds = interbank_rounds(book, scenario, loss)
    interbank, unknown = rounds.losses[-1], np.isnan(book.capital)
    table = pd.DataFrame(
        {
            "lender": book.lenders,
            "loss": loss,
            "interbank_loss": interbank,
            "capital": book.capital,
            "required": np.where(unknown, np.nan, book.required),
            "shortfall": shortfalls(book, loss + interbank),
            "failed": pd.arrays.BooleanArray(loss + interbank >= book.capital, unknown),
            "cover": _ratio(np.maximum(book.capital - book.required, 0), loss),
            "share_of_book": _ratio(on_loans, book.credit),
        }
    )
    unsettled = message(
        "Interbank losses were still growing after {rounds:,} rounds, so they are lower bounds.",
        rounds=int(rounds.numbers[-1]),
    )
    return Losses(book.month, scenario, table, rounds, () if rounds.converged else (unsettled,))


def outright_losses(book: Book, scenario: LossScenario) -> Floats:
    """What the lenders that a scenario names lose of their capital, if they have any."""
    shares = dict(scenario.lenders)
    lost: Floats = np.fmax(book.capital, 0) * [shares.get(lender, 0) for lender in book.lenders]
    return lost


def shortfalls(book: Book, loss: Floats) -> Floats:
    return np.maximum(book.required - book.capital + loss, 0)


def is_below(book: Book, loss: Floats) -> Flags:
    """Who is under its requirement, or has failed, after this loss."""
    return (shortfalls(book, loss) > 0) | (loss >= book.capital)


def loan_losses(book: Book, scenario: LossScenario, lender: str | None = None) -> pd.DataFrame:
    """The loans that lose, or one lender's, the largest loss first.

    The columns are ``lender``, ``borrower``, ``sector``, ``amount``, ``rate`` and ``loss``.
    """
    loans, rates = book.exposures, loan_rates(book, scenario)
    start, end = 0, loans.nnz
    if lender is not None:
        start, end = loans.indptr[book.lender_position(lender) :][:2]
    hit = start + np.flatnonzero(rates[start:end])
    hit = hit[np.argsort(-rates[hit] * loans.data[hit], kind="stable")]
    return pd.DataFrame(
        {
            "lender": np.array(book.lenders, object)[book.loan_lenders[hit]],
            "borrower": [book.borrowers[f] for f in loans.indices[hit].tolist()],
            "sector": np.array([*book.sectors, None], object)[book.sector_of[loans.indices[hit]]],
            "amount": loans.data[hit],
            "rate": rates[hit],
            "loss": rates[hit] * loans.data[hit],
        }
    )


def sector_losses(loans: pd.DataFrame) -> pd.DataFrame:
    """Sum a table of :func:`loan_losses` by ``lender`` and ``sector``, known or not."""
    sums = loans.groupby(["lender", "sector"], dropna=False)[["amount", "loss"]].sum()
    return sums.reset_index().sort_values("loss", ascending=False, ignore_index=True)


def claim_losses(book: Book, found: Losses) -> pd.DataFrame:
    """The ``loss`` of each ``lender`` on the ``amount`` that a ``debtor`` owes it, if any."""
    if book.interbank is None or found.scenario.second_round == "none":
        return pd.DataFrame(columns=["lender", "debtor", "amount", "loss"])
    claims, lenders = book.interbank.tocoo(), np.array(book.lenders, object)
    lost = passed_on(book, found.scenario, found.table.loss.to_numpy() + found.rounds.losses[-1])
    table = pd.DataFrame(
        {
            "lender": lenders[claims.row],
            "debtor": lenders[claims.col],
            "amount": claims.data,
            "loss": claims.data * lost[claims.col],
        }
    )
    return table[table.loss > 0].sort_values("loss", ascending=False, ignore_index=True)


def round_table(book: Book, found: Losses) -> pd.DataFrame:
    """By the end of each ``round``: the ``interbank_loss``, the ``shortfall``, and how many
    lenders are ``below`` their requirement or have ``failed``."""
    lost = found.table.loss.to_numpy() + found.rounds.losses
    return pd.DataFrame(
        {
            "round": found.rounds.numbers,
            "interbank_loss": found.rounds.losses.sum(axis=1),
            "shortfall": np.nansum(shortfalls(book, lost), axis=1),
            "below": is_below(book, lost).sum(axis=1),
            "failed": (lost >= book.capital).sum(axis=1),
        }
    )


def _ratio(part: Floats, whole: Floats) -> Floats:
    return part / np.where(whole > 0, whole, np.nan)
