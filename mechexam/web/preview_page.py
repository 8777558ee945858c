"""The preview page's routes, and the data that it shows."""

from typing import Annotated

import msgspec
from flask import Flask, Response, abort, request

from mechexam.web import page_with_files

# A paper has its styles and pictures inside it. It is shown in a frame that may run no script.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


class FileFault(msgspec.Struct, frozen=True):
    """An error in a lecturer's file, with its place."""

    place: tuple[str, ...]
    problem: str


class SampleRequest(msgspec.Struct, frozen=True):
    """The variant and the language that the page asks to see."""

    variant: Annotated[int, msgspec.Meta(ge=1, le=1_000_000)] = 1
    language: str | None = None  # None for the file's own language


class Shown(msgspec.Struct, frozen=True):
    """Everything that the preview page shows."""

    target: str
    languages: dict[str, str]  # names, by code
    version: int = 0
    variant: int = 1
    language: str = ""
    paper: str = ""  # the last paper that could be drawn, as HTML
    notes: list[str] = []
    fault: FileFault | None = None
    is_checking: bool = False
    checked: msgspec.Struct | None = None  # what `check` found, or the fault that stopped it


class Board:
    """The data that the page's server and the drawing thread share.

    Each field is replaced whole, so no lock is needed.
    """

    def __init__(self, shown: Shown, requested: SampleRequest) -> None:
        self.shown = shown
        self.requested = requested
        self.is_finished = False

    def show(self, shown: Shown) -> None:
        """Make `shown` the content of the preview page, with the next version number so that the browser fetches it."""
        self.shown = msgspec.structs.replace(shown, version=self.shown.version + 1)


def preview_page(board: Board) -> Flask:
    """Return the preview page as a web application."""
    app = page_with_files("preview.html")

    @app.after_request
    def with_policy(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = _POLICY
        return response

    @app.get("/api/shown")
    def shown() -> Response:
        """Return a JSON response with what the page shows, or status 204 if the browser tab already has this version.

        It answers at once, since requests that stayed open until a change would use up the server's few threads.
        """
        now = board.shown
        if request.args.get("version") == str(now.version):
            return Response(status=204)
        return Response(msgspec.json.encode(now), mimetype="application/json")

    @app.post("/api/wish")
    def request_sample() -> Response:
        try:
            asked = msgspec.json.decode(request.get_data(), type=SampleRequest)
        except (msgspec.DecodeError, UnicodeDecodeError, RecursionError):
            abort(400)
        if asked.language not in (None, *board.shown.languages):
            abort(400)
        board.requested = SampleRequest(asked.variant, asked.language or board.requested.language)
        return Response(status=204)

    @app.post("/api/finish")
    def finish() -> Response:
        response = Response(b"{}", mimetype="application/json")
        response.call_on_close(lambda: setattr(board, "is_finished", True))
        return response

    return app
