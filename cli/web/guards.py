"""The page holds drivers' data. Only the browser that was given its address may read it."""

import secrets
from dataclasses import dataclass, field

from flask import Flask, Response, request

HOST = "127.0.0.1"
MAX_UPLOAD_BYTES = 32 * 2**20
MAX_UPLOAD_FILES = 2000

# The hash is that of an empty style element, which the charting library fills through the DOM.
PAGE_POLICY = (
    "default-src 'none'; script-src 'self'; connect-src 'self'; frame-src 'self'; "
    "style-src 'self' 'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='; "
    "img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
# A protocol or a report has its own styles, and no scripts.
DOCUMENT_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'self'; sandbox"
)


@dataclass
class Address:
    """The token is the first part of every path. A cookie would also go to other local ports."""

    port: int = 0
    token: str = field(default_factory=lambda: secrets.token_urlsafe(24))

    def __str__(self) -> str:
        return f"http://{HOST}:{self.port}/{self.token}/"

    @property
    def hosts(self) -> list[str]:
        port = "" if self.port == 80 else f":{self.port}"
        return [f"{HOST}{port}", f"localhost{port}"]


def guard(app: Flask, address: Address) -> None:
    app.config.update(
        MAX_CONTENT_LENGTH=MAX_UPLOAD_BYTES,
        MAX_FORM_MEMORY_SIZE=MAX_UPLOAD_BYTES,
        MAX_FORM_PARTS=2 * MAX_UPLOAD_FILES + 20,
    )

    @app.before_request
    def refuse_strangers() -> Response | None:
        host = request.headers.get("Host", "").lower()
        if host not in address.hosts:  # another site's name that resolves to this machine
            return _refusal("this host name is not that of the page")
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            return _refusal("the request comes from another page")
        token = request.path.lstrip("/").partition("/")[0]
        if not secrets.compare_digest(token.encode(errors="replace"), address.token.encode()):
            return _refusal("use the whole address that zbms open printed")
        return None

    @app.after_request
    def restrict_browser(response: Response) -> Response:
        response.headers.setdefault("Content-Security-Policy", PAGE_POLICY)
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "same-origin"
        response.headers["Cross-Origin-Resource-Policy"] = "same-origin"
        response.headers["Cross-Origin-Opener-Policy"] = "same-origin"
        if response.mimetype != "text/javascript":
            response.headers["Cache-Control"] = "no-store"
        return response


def _refusal(reason: str) -> Response:
    return Response(f"Refused: {reason}.\n", 403, mimetype="text/plain")
