"""The parts that a selection needs: opened all together, or read from the cache view by view."""

import shutil
import tempfile
import uuid
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path

from zbms_jru.analyses.parts.batches import Engine, Opener, open_parts
from zbms_jru.analyses.parts.cache import Cache
from zbms_jru.analyses.parts.carried import EarlierStates
from zbms_jru.analyses.parts.results import Results, uses_state
from zbms_jru.analyses.parts.vehicle_log import Span, Window
from zbms_jru.analyses.selection import Context
from zbms_jru.analyses.settings import Settings
from zbms_jru.analyses.workspace import Workspace
from zbms_jru.store import Catalogue

# Fewer records are worked out in about the time that it takes to start, so they are not cached.
FEW_RECORDS = 60_000
_STORE_MARK = "catalogue.npz"  # a store without it was written by an older release, and left alone


class CacheFolders:
    """`kept` is the cache, if there is one. Otherwise `scratch` serves this session alone."""

    def __init__(self, catalogue: Catalogue, context: Context) -> None:
        given, root = context.get("cache"), catalogue.folder.root
        self.is_asked_for = given not in (None, False)
        self.scratch = Path(tempfile.gettempdir()).resolve() / f"zbms-{uuid.uuid4().hex}"
        self.kept: Path | None = None
        if not isinstance(given, bool | None):
            self.kept = Path(given).resolve() / "zbms-cache"
        elif given is not False and (root / _STORE_MARK).exists():
            self.kept = root / "cache"

    @property
    def readable(self) -> list[Path]:
        return [self.scratch, *filter(None, [self.kept])]

    def close(self) -> None:
        shutil.rmtree(self.scratch, ignore_errors=True)


class SelectedParts:
    """`windows` has the dumps of each vehicle that hold records of the selection."""

    def __init__(
        self,
        store: Path,
        windows: Sequence[Window],
        settings: Settings,
        context: Context,
        folders: CacheFolders,
    ) -> None:
        self._store, self._windows = str(store), windows
        self._settings, self._context, self._folders = settings, context, folders
        self._earlier_parts = 1
        self.warnings: list[str] = []

    @cached_property
    def are_cached(self) -> bool:
        """Whether views are read part by part. If not, all parts are opened together."""
        records = sum(span.records for span in self._spans)
        return records > (0 if self._folders.is_asked_for else FEW_RECORDS)

    def open(self, opener: Opener) -> Workspace:
        """A workspace whose `_log` holds every stretch that reaches into the windows."""
        while True:
            workspace, extents = open_parts(opener, self._spans)
            if self._are_covered(lambda s: [p for p in s.parts if (s.log.engine, p) in extents]):  # noqa: B023
                return workspace
            workspace.close()

    def states(self) -> dict[Engine, str | None]:
        """What each vehicle's on-board kept from before its first part."""
        if not any(span.parts.start for span in self._spans):
            return {}
        earlier = EarlierStates(self._store, self._results)
        states = earlier.before(self._spans)
        self.warnings += earlier.warnings
        return states

    def selects(self, names: Sequence[str]) -> dict[str, str]:
        """For each of these cached views, the SELECT that reads its rows."""
        while True:
            states = self.states() if any(map(uses_state, names)) else {}
            self._results.settle(names, self._spans, states)
            if self._are_covered(lambda span: list(self._results.filled(names[0], span))):
                break
        if error := self._results.cache.failure:
            self.warnings.append(
                f"the cache in {self._folders.kept} cannot be written ({error.strerror}), so the "
                "next query will take as long; choose another folder with --cache"
            )
        return {name: self._results.select(name, self._spans) for name in names}

    @property
    def _spans(self) -> list[Span]:
        return [each.span(self._earlier_parts) for each in self._windows]

    def _are_covered(self, filled: Callable[[Span], list[int]]) -> bool:
        """If a stretch may have begun before the parts, more are taken from now on."""
        pairs = zip(self._windows, self._spans, strict=True)
        if all(window.is_covered(span, filled(span)) for window, span in pairs):
            return True
        self._earlier_parts *= 4
        return False

    @cached_property
    def _results(self) -> Results:
        records = sum(dump.records for each in self._windows for dump in each.log.dumps)
        is_kept = self._settings.is_portable and (
            self._folders.is_asked_for or records > FEW_RECORDS
        )
        folder = self._folders.kept if is_kept else None
        cache = Cache(folder, self._folders.scratch, lambda: self._settings.fingerprint)
        return Results(self._store, self._settings, self._context, cache)
