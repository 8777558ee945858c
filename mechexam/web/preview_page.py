"""The preview page's addresses, and what it shows. Its markup, styles and script are in static/."""

from typing import Annotated

import msgspec
from flask import Flask, Response, abort, request

from mechexam.web.static_files import page_with_files

# A paper has its styles and pictures inside it. It is shown in a frame that may run no script.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


class Fault(msgspec.Struct, frozen=True):
    place: tuple[str, ...]
    problem: str


class SampleRequest(msgspec.Struct, frozen=True):
    variant: Annotated[int, msgspec.Meta(ge=1, le=1_000_000)] = 1
    language: str | None = None  # else the file's own


class Shown(msgspec.Struct, frozen=True):
    target: str
    languages: dict[str, str]  # names, by code
    version: int = 0
    variant: int = 1
    language: str = ""
    paper: str = ""  # the last one that could be drawn, as HTML
    notes: list[str] = []
    fault: Fault | None = None
    is_checking: bool = False
    checked: msgspec.Struct | None = None  # what `check` found, or the fault that stopped it


class Board:
    """Between the page and whoever draws for it. Each field is replaced whole, so neither needs a lock."""

    def __init__(self, shown: Shown, wish: SampleRequest) -> None:
        self.shown = shown
        self.wish = wish
        self.is_finished = False

    def show(self, shown: Shown) -> None:
        self.shown = msgspec.structs.replace(shown, version=self.shown.version + 1)


def preview_page(board: Board) -> Flask:
    app = page_with_files("preview.html")

    @app.after_request
    def with_policy(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = _POLICY
        return response

    @app.get("/api/shown")
    def shown() -> Response:
        """It answers at once, since tabs that waited for news would use up the server's few threads."""
        now = board.shown
        if request.args.get("version") == str(now.version):
            return Response(status=204)
        return Response(msgspec.json.encode(now), mimetype="application/json")

    @app.post("/api/wish")
    def wish() -> Response:
        try:
            wished = msgspec.json.decode(request.get_data(), type=SampleRequest)
        except (msgspec.DecodeError, UnicodeDecodeError, RecursionError):
            abort(400)
        if wished.language not in (None, *board.shown.languages):
            abort(400)
        board.wish = SampleRequest(wished.variant, wished.language or board.wish.language)
        return Response(status=204)

    @app.post("/api/finish")
    def finish() -> Response:
        response = Response(b"{}", mimetype="application/json")
        response.call_on_close(lambda: setattr(board, "is_finished", True))
        return response

    return app
