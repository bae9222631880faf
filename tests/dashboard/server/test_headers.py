import re

import pytest

from dashboard.server.headers import content_policy


@pytest.mark.parametrize("path", ["/", "/sign-in", "/healthz", "/_dash-layout", "/fail?key=a"])
def test_every_answer_forbids_foreign_code_framing_and_caching(site, path):
    headers = site.client().get(path).headers
    policy = dict(part.split(" ", 1) for part in headers["Content-Security-Policy"].split("; "))
    assert re.fullmatch(r"'self'( 'sha256-[^']+')+", policy["script-src"])
    assert policy["default-src"] == policy["frame-ancestors"] == policy["base-uri"] == "'none'"
    assert not re.search(r"unsafe-eval|\*|http", re.sub("'sha256-[^']+'", "", str(policy)))
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert headers["Referrer-Policy"] == "strict-origin"
    assert headers["Cache-Control"] == "no-store"


def test_only_scripts_that_run_are_hashed():
    index = '<script src="a.js"></script><script type="application/json">{}</script>'
    assert "sha256" not in content_policy(index)
    # The example of the Content Security Policy specification.
    hashed = "'sha256-qznLcsROx4GACP2dm0UCKCzCG+HiZ1guq6ZZDob/Tng='"
    assert hashed in content_policy(index + "<script>alert('Hello, world.');</script>")


def test_a_browser_keeps_versioned_scripts(site):
    script = re.search('src="(/_dash-component-suites/[^"]+)"', site.client().get("/").text)[1]
    assert "immutable" in site.client().get(script).headers["Cache-Control"]
