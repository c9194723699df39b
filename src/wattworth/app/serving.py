"""Listen on this machine alone, and serve a study until Ctrl+C."""

import gc
import secrets
import socket
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

from wattworth.app.web.guard import LOOPBACK, Guard
from wattworth.core.errors import InputError, Problem
from wattworth.scenario.folder import require_known_format

_USUAL_PORT = 8765


def listen(port: int | None) -> socket.socket:
    """On this port. Without one, on the usual port or any that is free."""
    try:
        return socket.create_server((LOOPBACK, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return listen(0)
        what = f"is {port}, which cannot be used: {str(error.strerror).partition(' (')[0]}."
        raise InputError(Problem(what, "Choose another, or leave it out.", "--port")) from None


def serve(root: Path, listener: socket.socket, opens_browser: bool) -> None:
    """The socket is listening already, so the address works from the moment that it is printed."""
    import uvicorn

    from wattworth.app.web.routes import application

    require_known_format(root)
    # Each answer makes many small objects and few cycles, and the collector's usual passes took a tenth of its time.
    gc.set_threshold(100_000)
    # Without this, a short answer waits 40 ms for the acknowledgement of its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
    guarded, address = Guard(application(root.resolve()), port, token), f"http://{LOOPBACK}:{port}/?token={token}"
    print(f"Open {address}\nCtrl+C stops it. All that you enter is saved in {root.resolve()}.", flush=True)
    if opens_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    config = uvicorn.Config(
        guarded,
        interface="asgi3",
        log_level="warning",
        lifespan="off",
        ws="none",
        proxy_headers=False,
        timeout_graceful_shutdown=2,
    )
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])
