"""Lets in only this machine's own browser, and only with the token of the printed address."""

import secrets
from dataclasses import dataclass

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = "127.0.0.1"
POLICY = "Content-Security-Policy"
_HEADERS = {
    POLICY: "default-src 'self'; style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_NO_TOKEN = (
    "Open the address that `wattworth app` printed. It is new at each start.\n"
    "Відкрийте адресу, яку показала команда `wattworth app`. Після кожного запуску вона нова.\n"
)


@dataclass(frozen=True)
class Guard:
    """Wraps the whole app, so that no route can be left out."""

    app: ASGIApp
    port: int
    token: str

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Answer in the app's place, or pass the request on. Only plain HTTP is served."""
        if scope["type"] != "http":
            return

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        await (self._own_answer(Request(scope)) or self.app)(scope, receive, send_with_headers)

    def _own_answer(self, request: Request) -> Response | None:
        hosts, origins = request.headers.getlist("host"), request.headers.getlist("origin")
        own = [f"{name}:{self.port}".removesuffix(":80") for name in (LOOPBACK, "localhost")]
        if len(hosts) != 1 or hosts[0] not in own:
            return PlainTextResponse("This Host is not served.", 403)
        # Browsers send a cookie to every port of a host, so a change must also say which page it comes from.
        if origins != [f"http://{hosts[0]}"] and (origins or request.method not in ("GET", "HEAD")):
            return PlainTextResponse("This Origin is not served.", 403)
        cookie = f"wattworth-{self.port}"
        if request.method == "GET" and self._is_token(request.query_params.get("token")):
            (response := RedirectResponse("/", 303)).set_cookie(cookie, self.token, httponly=True, samesite="lax")
            return response
        return None if self._is_token(request.cookies.get(cookie)) else PlainTextResponse(_NO_TOKEN, 403)

    def _is_token(self, given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode(errors="replace"), self.token.encode())
