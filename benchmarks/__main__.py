"""``python -m benchmarks [topic...]``: each ratio, its target and its peak memory."""

import argparse
import importlib
import os
import platform
import sys
import traceback
from pathlib import Path

from benchmarks.harness import Result


def topics() -> list[str]:
    """The modules that define ``run``, found without importing what they need."""
    files = sorted(Path(__file__).parent.glob("[a-z]*.py"))
    return [file.stem for file in files if "\ndef run(" in file.read_text(encoding="utf-8")]


def describe(result: Result) -> str:
    ratio = f"{result.ratio:,.0f}" if result.ratio >= 100 else f"{result.ratio:.3g}"
    parts = [f"{ratio} (target {'<=' if result.at_most else '>='} {result.target:.3g})"]
    if result.peak_mb is not None:
        limit = "" if result.limit_mb is None else f" (limit {result.limit_mb:,.0f})"
        parts.append(f"peak {result.peak_mb:,.0f} MB{limit}")
    figures = "; ".join(filter(None, [*parts, result.detail]))
    return f"  {'met ' if result.met else 'MISS'}  {result.work}\n        {figures}"


def main(words: list[str] | None = None) -> int:
    """Exits with 1 if a target is missed or a topic cannot run."""
    known = topics()
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("topics", nargs="*", help=f"by default all: {', '.join(known)}")
    chosen = parser.parse_args(words).topics or known
    if unknown := [topic for topic in chosen if topic not in known]:
        parser.error(f"there is no topic {unknown[0]}. Choose from: {', '.join(known)}")

    # As in the hypercredit command. Both sides of every ratio get the same.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    met, broken = [], []
    for topic in chosen:
        print(f"\n{topic}", flush=True)
        try:
            for result in importlib.import_module(f"benchmarks.{topic}").run():
                print(describe(result), flush=True)
                met.append(result.met)
        except KeyboardInterrupt:
            raise
        except BaseException:  # The tests' helpers skip with one when a program is missing.
            traceback.print_exc()
            broken.append(topic)
    print(f"\n{sum(met)} of {len(met)} targets met")
    if broken:
        print(f"Could not run: {', '.join(broken)}")
    return int(bool(broken) or not all(met))


if __name__ == "__main__":
    sys.exit(main())
