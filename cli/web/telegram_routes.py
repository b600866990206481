"""The requests for pasted or dropped telegrams, and for a site's files.

What the browser sends is only ever content: no text of it is taken as a path or a profile's file.
"""

import secrets
import tempfile
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from pathlib import Path, PureWindowsPath
from typing import Any

from flask import Blueprint, Response, abort, request

from zbms_cli.recorder_records import RECORD, decode_reading_or_record
from zbms_cli.web.replies import as_document, as_json, choice, text, whole
from zbms_codec import editing
from zbms_codec.api import RADIO, decode, read_for_decoding
from zbms_codec.bits import from_hex
from zbms_codec.commissioning.site_files import ROLES, check_site_files
from zbms_codec.errors import InputError, ZbmsError
from zbms_codec.language import KINDS, VERSIONS, Layouts, Message
from zbms_codec.railway.profiles import BUNDLED
from zbms_codec.translation import LANGUAGES

MOST_MESSAGES = 500
_KEPT_PROTOCOLS = 8


def telegram_routes(layouts: Layouts | None, *, driver: bool) -> Blueprint:
    routes = Blueprint("telegrams", __name__)
    protocols: OrderedDict[str, str] = OrderedDict()

    @routes.post("/decode")
    def decode_input() -> Response:
        kind = choice("kind", ("", RADIO, *KINDS)) or None
        version = choice("version", ("", *VERSIONS)) or None
        with _uploaded() as (folder, files):
            inputs = files or (text("text") or "").encode("utf-8", "replace")
            readings = read_for_decoding(
                inputs, kind=kind, version=version, unshaped=bool(text("unshaped"))
            )
            messages = (
                message
                for reading in readings
                for message in decode_reading_or_record(reading, version=version, layouts=layouts)
            )
            trees = [_tree(each, folder, driver) for each in islice(messages, MOST_MESSAGES + 1)]
        return as_json({"messages": trees[:MOST_MESSAGES], "more": len(trees) > MOST_MESSAGES})

    @routes.post("/encode")
    def encode_message() -> Response:
        """The message with one value changed, if one is given, and its shaped bits."""
        message = decode(
            from_hex(text("hex") or "")[: whole("bits")],
            kind=choice("kind", KINDS),
            version=choice("version", ("", *VERSIONS)) or None,
            layouts=layouts,
            unshaped=True,
        )
        if (bit := whole("bit_offset")) is not None:
            message = editing.with_value(message, bit, text("value") or "", layouts=layouts)
        return as_json(editing.tree(message) | {"shaped": editing.shaped_hex(message)})

    @routes.post("/check")
    def check_files() -> Response:
        stated = request.form.getlist("role")
        if not set(stated) <= {"", *ROLES}:
            raise InputError(f"allowed: {', '.join(ROLES)}", "role")
        language = choice("language", LANGUAGES)
        with _uploaded() as (folder, files):
            roles, results = check_site_files(
                files, stated, profile=choice("profile", BUNDLED), layouts=layouts
            )
            pages = []
            for title, result in results.items():
                name = secrets.token_hex(8)
                protocols[name] = _without_folder(result.html(language=language), folder)
                pages.append(
                    {"title": title, "summary": result.summary, "ok": result.ok, "id": name}
                )
        while len(protocols) > _KEPT_PROTOCOLS:
            protocols.popitem(last=False)
        return as_json({"roles": roles, "pages": pages})

    @routes.get("/protocol/<name>")
    def protocol(name: str) -> Response:
        return as_document(protocols.get(name) or abort(404))

    return routes


@contextmanager
def _uploaded() -> Iterator[tuple[Path, list[Path]]]:
    """The dropped files in a temporary folder. Errors name them without it."""
    with tempfile.TemporaryDirectory(prefix="zbms-") as name:
        folder = Path(name)
        files: list[Path] = []
        for upload in request.files.getlist("file"):
            given = PureWindowsPath(upload.filename or "").name[-100:]
            plain = "".join(c if c.isalnum() or c in " .+-()" else "_" for c in given).strip(" .")
            path = folder / (plain or "file")
            if path.exists() or PureWindowsPath(path.name).is_reserved():
                path = folder / f"{len(files) + 1}_{path.name}"
            upload.save(path)
            files.append(path)
        try:
            yield folder, files
        except ZbmsError as error:
            raise InputError(_without_folder(str(error), folder)) from None


def _without_folder(shown: str, folder: Path) -> str:
    return shown.replace(str(folder / "_")[:-1], "").replace(f"{folder.as_posix()}/", "")


def _tree(message: Message, folder: Path, driver: bool) -> dict[str, Any]:
    origin = replace(message.origin, file=_without_folder(message.origin.file, folder))
    tree = editing.tree(replace(message, origin=origin))
    if message.kind == RECORD and not driver:
        tree["hex"] = None
        for value in (value for part in tree["parts"] for value in part["values"]):
            if value["name"].startswith("DRIVER_ID") or value["raw"] is None:
                value.update(meaning="withheld", raw=None)
    return tree
