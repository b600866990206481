"""The page's server: its files, its errors, and listening on the loopback address."""

import logging
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

from flask import Flask, Response, send_file, send_from_directory
from waitress.server import create_server
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from zbms_cli.web.guards import HOST, MAX_UPLOAD_BYTES, MAX_UPLOAD_FILES, Address, guard
from zbms_cli.web.replies import as_json
from zbms_cli.web.store_routes import OpenStore, store_routes
from zbms_cli.web.telegram_routes import telegram_routes
from zbms_codec.commissioning.site_files import ROLES
from zbms_codec.errors import InputError, ZbmsError
from zbms_codec.language import KINDS, VERSIONS, Layouts
from zbms_codec.railway.profiles import BUNDLED
from zbms_codec.translation import LANGUAGES

STATIC = Path(__file__).parent / "static"
# Windows takes these from its registry, where .js is often plain text.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html"}
_TOO_LARGE = f"more than the limit of {MAX_UPLOAD_BYTES >> 20} MiB or {MAX_UPLOAD_FILES:,} files"


def create_app(
    address: Address,
    store: OpenStore | None,
    *,
    layouts: Layouts | None = None,
    driver: bool = False,
    profile: str = "etcs",
) -> Flask:
    app, root = Flask(__name__, static_folder=None), f"/{address.token}"
    guard(app, address)
    app.register_blueprint(telegram_routes(layouts, driver=driver), url_prefix=f"{root}/api")
    if store is not None:
        app.register_blueprint(store_routes(store), url_prefix=f"{root}/api")

    @app.get(f"{root}/", defaults={"name": "index.html"})
    @app.get(f"{root}/static/<name>")
    def page_file(name: str) -> Response:
        return send_from_directory(STATIC, name, mimetype=_TYPES.get(Path(name).suffix))

    @app.get(f"{root}/plotly.js")
    def charting_library() -> Response:
        """The script comes with the Python package, which need not be imported for that."""
        package = find_spec("plotly")
        assert package and package.origin
        script = Path(package.origin).parent / "package_data" / "plotly.min.js"
        return send_file(script, mimetype=_TYPES[".js"], max_age=86_400)

    @app.get(f"{root}/api/settings")
    def settings() -> Response:
        return as_json(
            {
                "store": store is not None,
                "driver": driver,
                "profile": profile,
                "profiles": list(BUNDLED),
                "languages": list(LANGUAGES),
                "kinds": list(KINDS),
                "versions": list(VERSIONS),
                "roles": list(ROLES),
                "upload_bytes": MAX_UPLOAD_BYTES,
            }
        )

    @app.errorhandler(ZbmsError)
    def bad_input(error: ZbmsError) -> Response:
        return as_json({"error": str(error)}, 400)

    @app.errorhandler(HTTPException)
    def bad_request(error: HTTPException) -> Response:
        cause = _TOO_LARGE if isinstance(error, RequestEntityTooLarge) else error.name
        return as_json({"error": cause}, error.code or 500)

    return app


def serve(app: Flask, address: Address, ready: Callable[[], None]) -> None:
    """Listen until Ctrl-C. `ready` is called once `address` has its port."""
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        server = create_server(
            app, host=HOST, port=address.port, max_request_body_size=MAX_UPLOAD_BYTES, ident="zbms"
        )
    except OSError as error:
        cause = f"{error.strerror}; give another --port, or none"
        raise InputError(cause, f"{HOST}:{address.port}") from None
    address.port = int(server.effective_port)  # type: ignore[union-attr]
    try:
        ready()
        server.run()
    finally:
        server.close()
