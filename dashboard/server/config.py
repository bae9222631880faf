"""The settings of the server. Each is also the environment variable ``HYPERCREDIT_<NAME>``."""

import json
import os
import re
import sys
from ipaddress import ip_address
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    IPvAnyNetwork,
    SecretStr,
    ValidationError,
    ValidationInfo,
    model_validator,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from core.errors import InputError
from dashboard.server.auth.groups import holds_directory_name
from dashboard.server.state import default_state_dir

SignIn = Literal["none", "accounts", "proxy"]


def _split(value: object) -> object:
    if isinstance(value, str):
        return [part.strip() for part in value.split(",") if part.strip()]
    return value


def _groups(value: object, info: ValidationInfo) -> object:
    """A JSON list, or plain names with commas between."""
    if not isinstance(value, str):
        return value
    variable = f"HYPERCREDIT_{str(info.field_name).upper()}"
    if re.match(r"""\s*\[\s*["'\]]""", value):
        try:
            return json.loads(value)
        except ValueError:
            raise InputError(
                '{variable} is not a JSON list. Write it as ["one", "another"], with every '
                "backslash doubled.",
                variable=variable,
            ) from None
    if holds_directory_name(value):
        raise InputError(
            "{variable} looks like a directory name, which its commas would cut into several "
            'groups. Write it as a JSON list, such as ["CN=risk,OU=Groups,DC=bank,DC=example"].',
            variable=variable,
        )
    return _split(value)


def _prefix(value: str) -> str:
    """``/risk``, with whichever slashes it was written, or nothing for the top of the host."""
    segments = [part for part in value.strip().split("/") if part]
    if not all(re.fullmatch(r"[\w~-][\w.~-]*", part, re.ASCII) for part in segments):
        raise InputError(
            "HYPERCREDIT_URL_PREFIX must be a path such as /risk, of letters, digits, points, "
            "hyphens and underscores. Leave out the host."
        )
    return "".join(f"/{part}" for part in segments)


def _default_cache_dir() -> Path:
    if sys.platform == "win32":
        return default_state_dir() / "cache"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "hypercredit"


Names = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split)]
Groups = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_groups)]
Networks = Annotated[tuple[IPvAnyNetwork, ...], NoDecode, BeforeValidator(_split)]
Secret = Annotated[SecretStr, Field(min_length=32)]


class ServerConfig(BaseSettings):
    """See docs/deployment.md for the meaning of each."""

    model_config = SettingsConfigDict(env_prefix="HYPERCREDIT_", env_ignore_empty=True, frozen=True)

    host: str = "127.0.0.1"
    port: int = Field(8050, ge=0, le=65535)
    workers: int = Field(2, ge=1, le=256)
    threads: int = Field(8, ge=1, le=256)
    allowed_hosts: Names = ()
    url_prefix: Annotated[str, AfterValidator(_prefix)] = ""

    sign_in: SignIn | None = None
    idle_minutes: float = Field(60, gt=0, le=525_600)
    login_hours: float = Field(12, gt=0, le=8_760)
    trusted_proxies: Networks = ()
    proxy_secret: Secret | None = None
    user_header: str = "X-Forwarded-User"
    groups_header: str = "X-Forwarded-Groups"
    viewer_groups: Groups = ()
    analyst_groups: Groups = ()
    administrator_groups: Groups = ()
    sign_out_url: str | None = Field(None, pattern=r"^(https?://|/)[!-~]*$")

    state_dir: Path = Field(default_factory=default_state_dir)
    secret_key: Secret | None = None
    audit_log: Path | None = None
    access_log: bool = False
    metrics_token: Secret | None = None

    cache_dir: Path = Field(default_factory=_default_cache_dir)
    cache_mb: int = Field(1024, ge=1)
    memory_mb: int = Field(64, ge=1)
    networks_mb: int = Field(512, ge=1)
    redis_url: SecretStr | None = None
    precompute: bool = True
    jobs: int = Field(4, ge=1, le=256)

    @property
    def audit_path(self) -> Path:
        return self.audit_log or self.state_dir / "audit.jsonl"

    @model_validator(mode="after")
    def _complete_proxy_sign_in(self) -> Self:
        if self.sign_in != "proxy":
            return self
        if not self.trusted_proxies:
            raise InputError(
                "Sign-in through a proxy needs the proxy's address. Pass --trusted-proxies."
            )
        if any(network.prefixlen == 0 for network in self.trusted_proxies):
            raise InputError(
                "--trusted-proxies covers every address, so anyone could claim any name. "
                "Give the proxy's own address."
            )
        if not (self.viewer_groups or self.analyst_groups or self.administrator_groups):
            raise InputError(
                "Sign-in through a proxy needs the groups that may enter. Pass --viewer-groups, "
                "--analyst-groups or --administrator-groups."
            )
        return self


def read_config(**given: Any) -> ServerConfig:
    """The settings ``given``, then the environment's, then the defaults."""
    try:
        return ServerConfig(**{name: value for name, value in given.items() if value is not None})
    except ValidationError as error:
        # Without the value, and without the chain that holds it: it may be a secret.
        fault = error.errors()[0]
        if isinstance(cause := fault.get("ctx", {}).get("error"), InputError):
            raise cause from None
        raise InputError(
            "The setting {variable} cannot be used: {problem}. Correct it or leave it out.",
            variable=f"HYPERCREDIT_{str(fault['loc'][0]).upper()}",
            problem=fault["msg"],
        ) from None


def is_loopback(host: str) -> bool:
    """Whether a name or an address can only mean this machine.

    >>> [is_loopback(host) for host in ("localhost", "::1", "0.0.0.0", "localhost.example.org")]
    [True, True, False, False]
    """
    try:
        address = ip_address(host)
    except ValueError:
        return host.lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback
