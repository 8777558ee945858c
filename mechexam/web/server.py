"""A web server for one person at this computer.

Other users of the computer, and any site that is open in the browser, can reach a loopback port too. So every address
starts with a secret. It is not kept in a cookie, which the browser would hand to every other port as well.
"""

import logging
import secrets
import socket
import threading
import webbrowser
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from waitress import wasyncore
from waitress.server import create_server

from reference.errors import Refusal

_LOOPBACK = "127.0.0.1"
_MAX_REQUEST_BYTES = 1_000_000
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_REFUSED = b"Refused. Open the whole address that mechexam printed in the terminal.\n"


@contextmanager
def serving(app: WSGIApplication, port: int = 0) -> Iterator[str]:
    """Serve `app` from other threads during the block, and yield its URL. Port 0 means any free port."""
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except (OSError, OverflowError):
        raise Refusal(f"port {port} is taken, or not allowed. Name another, or none to get a free one.") from None
    port, secret = listener.getsockname()[1], secrets.token_urlsafe(24)
    # A page with many pictures fills the queue, which is harmless.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    channels: dict[int, Any] = {}
    server: Any = create_server(
        _guarded(app, secret, port), channels, sockets=[listener], max_request_body_size=_MAX_REQUEST_BYTES
    )
    loop = threading.Thread(target=server.run, daemon=True)
    loop.start()
    try:
        yield f"http://{_LOOPBACK}:{port}/{secret}/"
    finally:
        server.task_dispatcher.shutdown()
        server.trigger.pull_trigger(lambda: wasyncore.close_all(channels))
        loop.join(timeout=5)


def announce(address: str, browser: bool, ready: Callable[[str], object] | None) -> None:
    """Call `ready` with the address, and open the address in a browser if `browser` is set."""
    if ready:
        ready(address)
    if browser:
        # A browser that runs in the terminal would not return until it is closed.
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()


def _guarded(app: WSGIApplication, secret: str, port: int) -> WSGIApplication:
    """Return `app` wrapped to add security headers, and to refuse requests without the secret or from another site.

    A header that `app` sets replaces the security header of that name.
    """
    hosts = {name if port == 80 else f"{name}:{port}" for name in (_LOOPBACK, "localhost")}

    def guarded(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        def start(status: str, headers: list[tuple[str, str]], exc_info: Any = None) -> Any:
            own = {name.lower() for name, _ in headers}
            ours = [(name, value) for name, value in _HEADERS.items() if name.lower() not in own]
            return start_response(status, [*headers, *ours], exc_info)

        given, slash, rest = environ.get("PATH_INFO", "").removeprefix("/").partition("/")
        has_secret = secrets.compare_digest(given.encode(), secret.encode())
        host, origin = environ.get("HTTP_HOST", ""), environ.get("HTTP_ORIGIN")
        # Browsers name the origin of everything but a plain fetch of a page or a file.
        is_ours = origin == f"http://{host}" or (origin is None and environ["REQUEST_METHOD"] in ("GET", "HEAD"))
        if not (has_secret and host in hosts and is_ours):
            start("403 Forbidden", [("Content-Type", "text/plain; charset=utf-8")])
            return [_REFUSED]
        return app({**environ, "SCRIPT_NAME": f"/{secret}", "PATH_INFO": slash + rest}, start)

    return guarded
