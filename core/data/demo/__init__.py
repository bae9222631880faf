"""The synthetic register."""

from core.data.demo.generator import MONTHS, SEED, demo_register

__all__ = ["MONTHS", "SEED", "demo_register"]
