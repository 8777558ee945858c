"""Pages that are served to the lecturer's own browser. Their markup, styles and scripts are in static/."""

from pathlib import Path

from flask import Flask, Response, abort

_STATIC = Path(__file__).with_name("static")
# The types are listed because Python's guess on Windows may be wrong, and a browser then refuses to run a script.
_PAGE_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


def page_with_files(page: str) -> Flask:
    """Return a web application that serves the file `page` at its root, and the rest of static/ under /static/."""
    app = Flask(__name__, static_folder=None)
    files = {path.name: path for path in _STATIC.iterdir() if path.suffix in _PAGE_TYPES}

    @app.get("/", defaults={"name": page})
    @app.get("/static/<name>")
    def static_file(name: str) -> Response:
        if name not in files:
            abort(404)
        return Response(files[name].read_bytes(), mimetype=_PAGE_TYPES[files[name].suffix])

    return app
