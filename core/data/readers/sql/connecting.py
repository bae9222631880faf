"""Open a database for reading, and report its errors without the password."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import unquote

import sqlalchemy as sa

from core.errors import InputError

_DRIVERS = {"postgresql": '"psycopg[binary]"', "duckdb": "duckdb-engine pytz", "trino": "trino"}


@contextmanager
def connected(address: str) -> Iterator[sa.Connection]:
    engine = _engine(address)
    # Trino's driver raises errors of its own, and OSError when the server cannot be reached.
    theirs = (sa.exc.SQLAlchemyError, engine.dialect.loaded_dbapi.Error, OSError)
    try:
        with engine.connect() as connection:
            yield connection
    except InputError:
        raise
    except (*theirs, ValueError, TypeError) as error:
        reason = str(getattr(error, "orig", None) or error)
        raise InputError(
            "The database could not be read: {reason}. Check the URL, --table and your rights.",
            reason=_without_secrets(reason, address).strip().partition("\n")[0][:300],
        ) from None
    finally:
        engine.dispose()


def _engine(address: str) -> sa.Engine:
    backend = ""
    try:
        # SQLAlchemy 2.0 would look for psycopg2, which our extra does not install.
        scheme = "postgresql+psycopg://" if find_spec("psycopg") else "postgresql://"
        url = sa.make_url(re.sub("^postgres(ql)?://", scheme, address))
        backend = url.get_backend_name()
        if backend == "sqlite" and url.query.get("uri") and str(url.database).startswith("file:"):
            url = url.update_query_dict({"mode": "ro"})
        elif backend in ("sqlite", "duckdb") and not Path(url.database or "").is_file():
            # Either would create the file.
            raise InputError('There is no file "{path}". Check the path.', path=url.database or "")
        # A DuckDB file that one process has open for writing is closed to all others.
        arguments = {"read_only": True} if backend == "duckdb" else {}
        return sa.create_engine(
            url, poolclass=sa.NullPool, hide_parameters=True, connect_args=arguments
        )
    except InputError:
        raise
    except ImportError as error:
        raise _no_driver(backend, error.name or "?") from None
    except (sa.exc.SQLAlchemyError, ValueError, TypeError) as error:
        if isinstance(error, sa.exc.NoSuchModuleError) and backend in ("duckdb", "trino"):
            raise _no_driver(backend, backend) from None
        raise InputError(
            "The URL is not that of a known database. Write it like "
            "postgresql://user@host/database, with any special character percent-encoded."
        ) from None


def _no_driver(backend: str, module: str) -> InputError:
    if backend not in _DRIVERS:
        return InputError(
            'The database driver "{name}" is not installed. Install it with the pip of the '
            "environment that holds hypercredit.",
            name=module,
        )
    return InputError(
        'The database driver "{name}" is not installed. In the environment that holds '
        "hypercredit, run pip install {packages} and start the URL with {backend}://",
        name=module,
        packages=_DRIVERS[backend],
        backend=backend,
    )


def _without_secrets(text: str, address: str) -> str:
    """Hide the password, even one whose unescaped @ or / made its pieces pass for a host."""
    rest = address.partition("://")[2]
    password = rest.rpartition("@")[0].partition(":")[2]
    in_query = re.findall(r"(?i)(?:pass\w*|pwd|secret|token|key)=([^&;]+)", unquote(rest))
    pieces = {password, unquote(password), *re.split("[@/:?#]", password), *in_query}
    for piece in sorted(filter(None, pieces), key=len, reverse=True):
        text = text.replace(piece, "***")
    return text
