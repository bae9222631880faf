"""The analytics. ``hypercredit`` offers the same public names, and is the documented import."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from core.analysis import Analysis
    from core.centrality.metrics.table import METRICS, rank
    from core.centrality.ranking import Ranking
    from core.data.demo.generator import demo_register
    from core.data.model.options import ReadOptions
    from core.data.model.settings import Settings
    from core.data.source import open_register
    from core.errors import HypercreditError, InputError, MetricError
    from core.network.credit import CreditNetwork
    from core.network.projection import projection
    from core.network.topology import topology
    from core.questions.borrower import (
        Profile,
        borrower_history,
        borrower_profile,
        leading_borrowers,
    )
    from core.questions.changes import credit_changes
    from core.questions.exposures import concentration, credit_quality, grade_migration
    from core.questions.losses import breaking_point, losses, losses_by_month
    from core.questions.overview import Overview, overview
    from core.questions.paths import paths
    from core.questions.scenarios import compare_scenarios, run_scenario
    from core.questions.search import Match, search
    from core.scenarios.file import read_scenario, write_scenario
    from core.scenarios.named import NamedScenario, Shock
    from core.stress.debtrank import Cascade, shock, shock_borrowers
    from core.stress.model import DebtRank
    from core.stress.paths import Paths
    from core.supervision.concentration import Concentration
    from core.supervision.losses import Losses
    from core.supervision.movement import Movement
    from core.supervision.quality import Quality
    from core.supervision.rate_file import read_rates
    from core.supervision.scenario import LossScenario

__all__ = [
    "METRICS",
    "Analysis",
    "Cascade",
    "Concentration",
    "CreditNetwork",
    "DebtRank",
    "HypercreditError",
    "InputError",
    "LossScenario",
    "Losses",
    "Match",
    "MetricError",
    "Movement",
    "NamedScenario",
    "Overview",
    "Paths",
    "Profile",
    "Quality",
    "Ranking",
    "ReadOptions",
    "Settings",
    "Shock",
    "borrower_history",
    "borrower_profile",
    "breaking_point",
    "compare_scenarios",
    "concentration",
    "credit_changes",
    "credit_quality",
    "demo_register",
    "grade_migration",
    "leading_borrowers",
    "losses",
    "losses_by_month",
    "open_register",
    "overview",
    "paths",
    "projection",
    "rank",
    "read_rates",
    "read_scenario",
    "run_scenario",
    "search",
    "shock",
    "shock_borrowers",
    "topology",
    "write_scenario",
]

# Imported on first use, so that `hypercredit --help` does not wait for NumPy, SciPy and pandas.
_HOMES = {
    "scenarios.named": ["NamedScenario", "Shock"],
    "scenarios.file": ["read_scenario", "write_scenario"],
    "questions.scenarios": ["compare_scenarios", "run_scenario"],
    "supervision.rate_file": ["read_rates"],
    "supervision.losses": ["Losses"],
    "supervision.scenario": ["LossScenario"],
    "questions.losses": ["losses", "breaking_point", "losses_by_month"],
    "stress.paths": ["Paths"],
    "questions.overview": ["Overview", "overview"],
    "questions.paths": ["paths"],
    "questions.search": ["Match", "search"],
    "questions.borrower": ["Profile", "borrower_history", "borrower_profile", "leading_borrowers"],
    "supervision.movement": ["Movement"],
    "supervision.quality": ["Quality"],
    "supervision.concentration": ["Concentration"],
    "questions.changes": ["credit_changes"],
    "questions.exposures": ["concentration", "credit_quality", "grade_migration"],
    "analysis": ["Analysis"],
    "centrality.metrics.table": ["METRICS", "rank"],
    "centrality.ranking": ["Ranking"],
    "data.demo.generator": ["demo_register"],
    "data.model.options": ["ReadOptions"],
    "data.model.settings": ["Settings"],
    "data.source": ["open_register"],
    "errors": ["HypercreditError", "InputError", "MetricError"],
    "network.credit": ["CreditNetwork"],
    "network.projection": ["projection"],
    "network.topology": ["topology"],
    "stress.debtrank": ["Cascade", "shock", "shock_borrowers"],
    "stress.model": ["DebtRank"],
}


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"core.{home}"), name)
    raise AttributeError(f"module 'core' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
