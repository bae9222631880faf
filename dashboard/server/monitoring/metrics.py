"""What Prometheus collects. No label holds anything that a user or a register supplied."""

import os

from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest, multiprocess

_REGISTRY = CollectorRegistry()

REQUESTS = Counter(
    "hypercredit_requests", "Requests answered.", ["route", "status"], registry=_REGISTRY
)
SECONDS = Histogram(
    "hypercredit_request_seconds", "Time taken to answer.", ["route"], registry=_REGISTRY
)
RESULTS = Counter(
    "hypercredit_results",
    "Results computed, read from the shared cache, or found corrupt there.",
    ["outcome"],
    registry=_REGISTRY,
)
EVENTS = Counter(
    "hypercredit_audit_events", "Lines written to the audit log.", ["action"], registry=_REGISTRY
)
JOBS = Counter("hypercredit_jobs", "Background jobs ended.", ["state"], registry=_REGISTRY)


def exposition() -> bytes:
    """Every worker's figures where they share a folder for them, or else this worker's."""
    if "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
        return generate_latest(_REGISTRY)
    registry = CollectorRegistry()
    multiprocess.MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    return generate_latest(registry)
