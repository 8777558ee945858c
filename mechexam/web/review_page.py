"""The review page's routes."""

import threading
from collections.abc import Callable
from typing import Any

import msgspec
from flask import Flask, Response, abort, request

from grader.results import Results
from grader.review import lists
from grader.review.items import DecisionRequest, Item
from grader.review.session import ItemChanged, ReviewSession
from mechexam.web import page_with_files
from reference.errors import Refusal

_PICTURE_TYPES = {".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".png": "image/png"}


class _Tab(msgspec.Struct):
    tab: str


class _Opened(msgspec.Struct):
    item: Item


class _Search(msgspec.Struct):
    text: str
    most: int


class _Student(msgspec.Struct):
    student: str


class _Page(msgspec.Struct):
    page: int


def review_page(session: ReviewSession, lock: threading.Lock, finished: Callable[[Results], None]) -> Flask:
    """Return the review page as a web application. `lock` guards the session. `finished` is called after Finish."""
    app, folder = page_with_files("review.html"), session.folder

    def decide(asked: DecisionRequest) -> object:
        return {"said": session.decide(asked), "state": session.state(asked.tab)}

    def undo(asked: _Tab) -> object:
        said, about = session.undo(asked.tab)
        return {"said": said, "item": about, "state": session.state(asked.tab)}

    def finish(_: _Tab) -> Response:
        results = folder.write_results()
        left = sum(not entry.routine for entry in results.review)
        response = _json({"students": len(results.students), "left": left, "report": str(folder.out / "report.html")})
        response.call_on_close(lambda: finished(results))
        return response

    # Each route under /api/, with the type of its request's JSON and the function that answers it.
    routes: dict[str, tuple[type, Callable[[Any], object]]] = {
        "state": (_Tab, lambda asked: session.state(asked.tab)),
        "item": (_Opened, lambda asked: session.open(asked.item)),
        "trial": (DecisionRequest, session.trial),
        "decide": (DecisionRequest, decide),
        "undo": (_Tab, undo),
        "gallery": (_Page, lambda asked: lists.gallery(folder, asked.page)),
        "students": (_Search, lambda asked: lists.search(folder, asked.text, asked.most)),
        "script": (_Student, lambda asked: session.script(asked.student)),
        "notes": (_Tab, lambda _: lists.notes_view(folder)),
        "finish": (_Tab, finish),
    }

    @app.post(f"/api/<any({', '.join(routes)}):route>")
    def api(route: str) -> Response:
        shape, answer = routes[route]
        try:
            asked: object = msgspec.json.decode(request.get_data(), type=shape)
        except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
            return _json({"refusal": f"That can't be done ({error})."}, 400)
        try:
            with lock:
                if route in ("state", "decide", "undo"):
                    folder.refresh()
                answered = answer(asked)
        except Refusal as refusal:
            return _json({"refusal": str(refusal)}, 409 if isinstance(refusal, ItemChanged) else 422)
        return answered if isinstance(answered, Response) else _json(answered)

    @app.get("/pictures/<path:name>")
    def picture(name: str) -> Response:
        if name not in folder.pictures:
            abort(404)
        path = (folder.out / name).resolve()
        if not (path.is_relative_to(folder.out.resolve()) and path.suffix in _PICTURE_TYPES and path.is_file()):
            abort(404)
        return Response(path.read_bytes(), mimetype=_PICTURE_TYPES[path.suffix])

    return app


def _json(data: object, status: int = 200) -> Response:
    return Response(msgspec.json.encode(data), status, mimetype="application/json")
