"""The review page's routes."""

import threading
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

import msgspec
from flask import Flask, Response, abort, request

from grader.results import Results
from grader.review import lists
from grader.review.items import DecisionRequest, Item
from grader.review.session import ItemChanged, ReviewSession
from mechexam.web import page_with_files
from reference.errors import Refusal

_PICTURE_TYPES = {".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".png": "image/png"}
_Asked = TypeVar("_Asked")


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
    """The review page as a web application. `lock` guards the session. `finished` is called after Finish."""
    app, folder = page_with_files("review.html"), session.folder

    def call(shape: type[_Asked], *, refreshes: bool = False) -> Callable[[Callable[[_Asked], object]], object]:
        """A decorator that serves a function at /api/ and its name. `shape` is the type of the request's JSON.

        With `refreshes`, changes to the folder's files are read first.
        """

        def add(answer: Callable[[_Asked], object]) -> object:
            @app.post(f"/api/{answer.__name__}")
            @wraps(answer)
            def respond() -> Response:
                try:
                    asked = msgspec.json.decode(request.get_data(), type=shape)
                except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
                    return _json({"refusal": f"That can't be done ({error})."}, 400)
                try:
                    with lock:
                        if refreshes:
                            folder.refresh()
                        answered = answer(asked)
                except Refusal as refusal:
                    return _json({"refusal": str(refusal)}, 409 if isinstance(refusal, ItemChanged) else 422)
                return answered if isinstance(answered, Response) else _json(answered)

            return respond

        return add

    @app.get("/pictures/<path:name>")
    def picture(name: str) -> Response:
        if name not in folder.pictures:
            abort(404)
        path = (folder.out / name).resolve()
        if not (path.is_relative_to(folder.out.resolve()) and path.suffix in _PICTURE_TYPES and path.is_file()):
            abort(404)
        return Response(path.read_bytes(), mimetype=_PICTURE_TYPES[path.suffix])

    @call(_Tab, refreshes=True)
    def state(asked: _Tab) -> object:
        return session.state(asked.tab)

    @call(_Opened)
    def item(asked: _Opened) -> object:
        return session.open(asked.item)

    @call(DecisionRequest)
    def trial(asked: DecisionRequest) -> object:
        return session.trial(asked)

    @call(DecisionRequest, refreshes=True)
    def decide(asked: DecisionRequest) -> object:
        return {"said": session.decide(asked), "state": session.state(asked.tab)}

    @call(_Tab, refreshes=True)
    def undo(asked: _Tab) -> object:
        said, about = session.undo(asked.tab)
        return {"said": said, "item": about, "state": session.state(asked.tab)}

    @call(_Page)
    def gallery(asked: _Page) -> object:
        return lists.gallery(folder, asked.page)

    @call(_Search)
    def students(asked: _Search) -> object:
        return lists.search(folder, asked.text, asked.most)

    @call(_Student)
    def script(asked: _Student) -> object:
        return session.script(asked.student)

    @call(_Tab)
    def notes(_: _Tab) -> object:
        return lists.notes_view(folder)

    @call(_Tab)
    def finish(_: _Tab) -> object:
        results = folder.write_results()
        left = sum(not entry.routine for entry in results.review)
        response = _json({"students": len(results.students), "left": left, "report": str(folder.out / "report.html")})
        response.call_on_close(lambda: finished(results))
        return response

    return app


def _json(data: object, status: int = 200) -> Response:
    return Response(msgspec.json.encode(data), status, mimetype="application/json")
