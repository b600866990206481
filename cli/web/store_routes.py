"""The requests for the fleet and for a run."""

import tempfile
import threading
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from flask import Blueprint, Response

from zbms_cli.web.replies import as_document, as_json, choice, number, text, whole
from zbms_codec.errors import InputError
from zbms_codec.translation import LANGUAGES
from zbms_jru.analyses.selection import Selection

if TYPE_CHECKING:
    from zbms_jru.workbench import Fleet, Run
    from zbms_jru.workbench.run import Against

_OPEN_RUNS = 3  # each holds its log in memory; this many let the user go back and forth


class OpenStore:
    """The store, and the results that later requests use again."""

    def __init__(self, folder: Path, selection: Selection, *, driver: bool) -> None:
        self.folder, self.selection, self.driver = folder, selection, driver
        self._runs: OrderedDict[tuple[object, ...], Run] = OrderedDict()
        self._run_lock, self._fleet_lock = threading.Lock(), threading.Lock()

    def fleet(self) -> "Fleet":
        with self._fleet_lock:
            return self._fleet

    @cached_property
    def _fleet(self) -> "Fleet":
        from zbms_jru.workbench import Fleet

        return Fleet(self.folder, **self.selection)

    def narrowed(self, chosen: Selection) -> Selection:
        """What the command selects narrows the fleet's lists; a run has its own selection."""
        return self.selection | {"train": None, "start": None, "end": None} | chosen

    @contextmanager
    def run(self, chosen: Selection) -> Iterator["Run"]:
        from zbms_jru.workbench import Run

        key = tuple(chosen.values())
        with self._run_lock:
            if key not in self._runs:
                self._runs[key] = Run(self.folder, driver=self.driver, **self.narrowed(chosen))
            self._runs.move_to_end(key)
            while len(self._runs) > _OPEN_RUNS:
                self._runs.popitem(last=False)[1].close()
            yield self._runs[key]

    def close(self) -> None:
        with self._run_lock:
            while self._runs:
                self._runs.popitem()[1].close()


def store_routes(store: OpenStore) -> Blueprint:
    routes = Blueprint("store", __name__)

    @routes.get("/fleet")
    def fleet() -> Response:
        filters = {name: text(name) or "" for name in ("kind", "first_day", "last_day")}
        return as_json(store.fleet().search(text("words") or "", engine=whole("engine"), **filters))

    @routes.get("/run/picture")
    def picture() -> Response:
        with store.run(_chosen()) as run:
            return as_json(run.picture(_against(), number("low"), number("high")))

    @routes.get("/run/incidents")
    def incidents() -> Response:
        with store.run(_chosen()) as run:
            return as_json(run.incidents)

    @routes.get("/run/record")
    def record() -> Response:
        with store.run(_chosen()) as run:
            if (dump := text("dump")) is not None:
                return as_json(run.record((dump, whole("offset") or 0)))
            x = number("x")
            index = (whole("index") or 0) if x is None else run.index_at(_against(), x)
            return as_json(run.record(run.key_at(index)))

    @routes.get("/run/rows")
    def rows() -> Response:
        with store.run(_chosen()) as run:
            return as_json(run.rows(choice("list", ("timeline", "records")), whole("index") or 0))

    @routes.get("/run/report")
    def report() -> Response:
        from zbms_jru import report

        with store.run(_chosen()) as run:
            shown = store.narrowed(run.period(_against(), number("low"), number("high")))
        with tempfile.TemporaryDirectory(prefix="zbms-") as folder:
            page = report(
                store.folder,
                Path(folder, "report.html"),
                driver=store.driver,
                language=choice("language", LANGUAGES),
                reference=text("reference"),
                author=text("author"),
                notes=text("notes"),
                clock_offset_s=number("clock_offset"),
                **shown,
            )
            return as_document(page.read_bytes())

    return routes


def _chosen() -> Selection:
    engine = whole("engine")
    if engine is not None and not 0 <= engine < 2**24:
        raise InputError("not a NID_ENGINE", "engine")
    return {"engine": engine, "start": text("from"), "end": text("to")}


def _against() -> "Against":
    return "distance" if choice("axis", ("time", "distance")) == "distance" else "time"
