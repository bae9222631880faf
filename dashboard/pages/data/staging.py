"""An upload's life on the server: received, previewed, and then imported or discarded.

Loans are read into a staging workspace. What the user is shown is therefore exactly what will be
imported, and a BCRA file can be deleted as soon as it has been read, whether or not anyone goes on
to import it.
"""

import re
import shutil
from dataclasses import dataclass, field, replace
from pathlib import Path

from core.data.importing import Imported, import_sources
from core.data.model.account import Account
from core.data.model.options import is_url
from core.data.model.units import Units
from core.data.readers.kinds import recognise
from core.data.readers.open_roles import OpenRole, OpenRolesError
from core.data.readers.outline import Outline, may_hold_individuals, outline
from core.data.source import Source
from core.data.workspace.manifest import Manifest, read_manifest
from core.data.workspace.preview import Match, preview
from core.errors import HypercreditError, InputError, Message, message
from core.progress import Progress, ReadProgress
from dashboard.pages.data.choices import Choices
from dashboard.server.background import jobs
from dashboard.server.context import audit, current_visitor, scratch_folder, served_source
from dashboard.server.state import digest
from dashboard.view import View

GONE = message("This upload is no longer on the server. Choose the file again.")
SOURCE_FIELDS = {"lenders": "lenders", "borrowers": "borrowers", "interbank": "interbank",
                 "prices": "cpi"}  # fmt: skip
"""For each table beside the loans, its name in a ``Source`` and on the command line."""


@dataclass(frozen=True)
class Preview:
    """How a file was read, or why it could not be. Without an ``outline`` it cannot be reread.

    Loans have ``accounts`` and the ``units`` that they state. Any other table has a ``match``.
    ``named_month`` is in the file's name, and may answer an open month.
    """

    outline: Outline | None
    kind: str = "loans"
    accounts: tuple[Account, ...] = ()
    units: Units = field(default_factory=Units)
    match: Match | None = None
    error: Message | None = None
    open_roles: tuple[OpenRole, ...] = ()
    named_month: str | None = None


@dataclass(frozen=True)
class Receipt:
    kind: str
    months: tuple[str, ...]


def stored(target: Path) -> Manifest:
    """What the workspace holds, which is nothing before the first import."""
    return read_manifest(target) if Source(data=str(target)).workspace else Manifest()


def author() -> str | None:
    """Whom the history names. Without sign-in, that is the account that runs the server."""
    visitor = current_visitor()
    return visitor.name if visitor.signed_in else None


@dataclass(frozen=True)
class Upload:
    """One visitor's file, under the choices of a view, bound for the workspace ``target``."""

    token: str
    choices: Choices
    target: Path

    @classmethod
    def of(cls, view: View, target: Path) -> "Upload | None":
        token = view.text("upload") or ""
        return cls(token, Choices.of(view), target) if re.fullmatch("[0-9a-f]{32}", token) else None

    @property
    def folder(self) -> Path:
        return scratch_folder() / self.token

    @property
    def _file(self) -> Path | None:
        return next((self.folder / "file").glob("*"), None)

    @property
    def _staging(self) -> Path:
        return self.folder / digest(self.choices.options)

    @property
    def _reading_key(self) -> list[object]:
        return ["upload", self.token, self.choices.kind, self.choices.options]

    def reading(self) -> jobs.Job | None:
        """The job that reads the file under these choices, begun now if need be."""
        if not self.folder.is_dir():
            return None
        return jobs.find(self._reading_key) or jobs.start(self._reading_key, self._read)

    def importing(self) -> jobs.Job | None:
        return jobs.find(["import", self.token])

    def start_import(self, *, replacing: bool) -> None:
        def work(progress: Progress) -> Receipt:
            read = jobs.find(self._reading_key)
            seen: Preview | None = read.result if read else None
            if seen is None or not self.folder.is_dir():
                raise InputError(GONE)
            if seen.error:
                raise InputError(seen.error)
            if seen.kind == "loans":
                done = self._import_loans(replacing)
            else:
                done = self._import_beside(seen.kind, progress)
            audit(
                "import",
                table=seen.kind,
                file=list(done.change.files) if done.change else [],
                checksum=done.accounts[0].checksum if done.accounts else None,
                months=list(done.months),
                replaced=list(done.replaced),
            )
            self.discard()
            return Receipt(seen.kind, done.months)

        jobs.start(["import", self.token], work)

    def discard(self) -> None:
        if job := jobs.find(self._reading_key):
            jobs.cancel(job.id)
        shutil.rmtree(self.folder, ignore_errors=True)

    def _import_loans(self, replacing: bool) -> Imported:
        units, name = self.choices.units, read_manifest(self._staging).name
        given = Source(currency=units.currency, scale=units.scale)
        return import_sources(
            [self._staging], self.target, given, replacing=replacing, name=name, user=author()
        )

    def _import_beside(self, kind: str, progress: Progress) -> Imported:
        _copy_served_file(self.target, self.target, progress)
        table = {SOURCE_FIELDS[kind]: self._file}
        given = Source(options=self.choices.options_for(kind), **table)  # type: ignore[arg-type]
        return import_sources([], self.target, given, user=author())

    def _read(self, progress: Progress) -> Preview:
        if (file := self._file) is None:
            return Preview(None, error=GONE)
        found, kind = None, "loans"
        try:
            progress(0)
            if not may_hold_individuals(file):
                found = outline(file, self.choices.options)
                kind = self.choices.kind or self._recognise(file)
            if kind == "loans":
                return replace(self._stage(file, progress), outline=found)
            loans = _copy_served_file(self.target, self.folder / "served", progress)
            match = preview(file, kind, loans, self.choices.options_for(kind))
        except HypercreditError as error:
            refused = Preview(found, kind, error=error.message)
            if isinstance(error, OpenRolesError) and kind == "loans":
                return replace(refused, open_roles=error.roles, named_month=error.month)
            return refused
        finally:
            if found is None:
                file.unlink(missing_ok=True)
        return Preview(found, kind, match=match)

    def _recognise(self, file: Path) -> str:
        return recognise(file, self.choices.options, stored(self.target).lenders) or "loans"

    def _stage(self, file: Path, progress: Progress) -> Preview:
        done = import_sources(
            [file],
            self._staging,
            Source(options=self.choices.options),
            replacing=True,
            name=file.stem,
            progress=_as_share(progress),
        )
        staged = read_manifest(self._staging)
        return Preview(None, accounts=done.accounts, units=Units(staged.currency, staged.scale))


def _copy_served_file(target: Path, into: Path, progress: Progress) -> Path:
    """The workspace with the loans on show. A served file is first copied ``into`` one."""
    source = served_source()
    if source.data is None or Source(data=str(target)).workspace:
        return target
    if is_url(source.data):
        raise InputError(
            "The loans on show come from a database, which keeps changing. Name this table when "
            "starting the server, or import the database into a workspace first."
        )
    if not Source(data=str(into)).workspace:
        name, shown = Path(source.data).resolve().name, _as_share(progress)
        import_sources([source.data], into, source, name=name, progress=shown, user=author())
    return into


def _as_share(progress: Progress) -> ReadProgress:
    return lambda _name, read, size: progress(read / max(size, 1))
