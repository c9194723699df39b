"""The app's addresses. One request puts a change in the journal, a second gets its answers, and a third saves it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from pydantic import BaseModel, ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from wattworth.app.clients.client_files import ClientFiles, NoSuchClientError, locked
from wattworth.app.clients.client_forms import OVERTAKEN, ClientForms, Typed
from wattworth.app.clients.making import HANDED_OVER
from wattworth.app.clients.uploads import MOST_UPLOAD_MB, UPLOADS, inspected, keep_upload, with_upload
from wattworth.app.forms.fields import UploadField
from wattworth.app.forms.towns import find_towns, town_named
from wattworth.app.forms.use_form import FILE_KEYS
from wattworth.app.web.actions import ClientActions, act_on_study
from wattworth.app.web.guard import POLICY
from wattworth.app.web.rendering import clients_page, fault_stamp, screen_content, screen_frame
from wattworth.app.web.templating import SCREENS, TOO_LARGE, filled
from wattworth.app.web.workplace import Workplace
from wattworth.core.errors import InputError
from wattworth.core.text import say
from wattworth.pipeline.paths import RESULTS
from wattworth.pipeline.store.outcome import read_manifest
from wattworth.report.locales.messages import Locale
from wattworth.report.proposal.logo import MEDIA_TYPES, format_of

_MOST_BODY_BYTES = 1_000_000
_INERT = {POLICY: "default-src 'none'; style-src 'unsafe-inline'; sandbox"}


class _Edit(BaseModel):
    stamp: str
    changes: list[Typed]


class _Press(BaseModel):
    action: str
    value: str = ""
    stamp: str = ""


@dataclass(frozen=True)
class _Call:
    """One request, whose body has been read."""

    workplace: Workplace
    request: Request
    body: bytes

    @property
    def locale(self) -> Locale:
        return self.workplace.locale(self.request.headers.get("accept-language", ""))

    @property
    def client_id(self) -> str:
        return str(self.request.path_params["client"])

    @property
    def screen(self) -> str:
        if (name := str(self.request.path_params["screen"])) not in SCREENS:
            raise HTTPException(404)
        return name

    def forms(self) -> ClientForms:
        """Call it while `locked`."""
        return ClientForms(ClientFiles(self.workplace.root, self.client_id), self.workplace.appraiser, self.locale)

    def read_forms(self) -> ClientForms:
        """This takes the lock itself."""
        return ClientForms.read(self.workplace.appraiser, self.client_id, self.locale)


def _clients(call: _Call) -> Response:
    return HTMLResponse(clients_page(call.workplace, call.locale))


def _screen(call: _Call) -> Response:
    call.workplace.appraiser.forget()
    return HTMLResponse(screen_frame(call.locale, call.client_id, call.screen))


def _answers(call: _Call) -> Response:
    html, stamp = screen_content(call.workplace, call.locale, call.client_id, call.screen)
    return JSONResponse({"html": html, "stamp": stamp})


def _save(call: _Call) -> Response:
    """The files take what they can. The stamp tells a page whether anything has changed elsewhere."""
    try:
        forms = call.read_forms()
    except InputError as error:
        return JSONResponse({"stamp": fault_stamp(error)})
    forms.save()
    return JSONResponse({"stamp": forms.stamp})


def _edit(call: _Call) -> Response:
    """A page that is behind keeps its stamp, so that it learns of that with its next answers."""
    edit = _Edit.model_validate_json(call.body)
    with locked(call.workplace.root):
        forms = call.forms()
        is_behind = edit.stamp != forms.stamp
        refusals = {typed.name: why for typed in edit.changes if (why := forms.change(typed, is_behind))}
        forms.client.note()
    taken = (forms.field_named(typed.name) for typed in edit.changes if typed.name not in refusals)
    return JSONResponse(
        {
            "stamp": edit.stamp if is_behind else forms.stamp,
            "texts": {field.name: field.text for field in taken if field},
            "message": " ".join(dict.fromkeys(map(forms.locale.text, refusals.values()))),
        }
    )


def _upload(call: _Call) -> Response:
    root, query = call.workplace.root, call.request.query_params
    if not isinstance(field := call.read_forms().field_named(query.get("field", "")), UploadField):
        raise HTTPException(404)
    path = keep_upload(root, query.get("name", ""), call.body)
    found = inspected(call.workplace.appraiser.files(), path) if field.key.partition(".")[0] in FILE_KEYS else None
    with locked(root):
        forms = call.forms()
        if (now := forms.field_named(field.name)) is None or now.text != query.get("was", ""):
            return JSONResponse({"message": forms.locale.text(OVERTAKEN)})
        is_behind = query.get("stamp") != forms.stamp
        forms.put(now.scope.name, with_upload(now, path, found))
        forms.client.note()
    return JSONResponse({} if is_behind else {"stamp": forms.stamp})


def _press(call: _Call) -> Response:
    press, locale = _Press.model_validate_json(call.body), call.locale
    if "client" not in call.request.path_params:
        done = act_on_study(call.workplace, locale, press.action, press.value)
        return JSONResponse({"go": done.go, "message": locale.text(done.message or "")})
    forms = call.read_forms()
    forms.save()
    if (action := ClientActions(call.workplace, forms).by_name.get(press.action)) is None:
        raise HTTPException(404)
    reply = {"message": locale.text(action(press.value) or "")}
    if press.stamp == forms.stamp:
        reply["stamp"] = call.read_forms().stamp
    return JSONResponse(reply)


def _towns(call: _Call) -> Response:
    typed = call.request.query_params.get("name", "")[:100].strip()
    return JSONResponse(
        {"html": filled("towns.html", call.locale, towns=find_towns(typed), meant=town_named(typed), typed=typed)}
    )


def _chart(call: _Call) -> Response:
    try:
        return Response(
            call.workplace.drawn(call.request.path_params["key"]), media_type="image/svg+xml", headers=_INERT
        )
    except KeyError:
        raise HTTPException(404) from None


def _logo(call: _Call) -> Response:
    root, forms = call.workplace.root, call.read_forms()
    path = (root / str(forms.scope(forms.client.firm_file).at("firm.logo"))).resolve()
    if not (path.is_file() and path.is_relative_to((root / UPLOADS).resolve())):
        raise HTTPException(404)
    return Response(content := path.read_bytes(), media_type=MEDIA_TYPES[format_of(content)], headers=_INERT)


def _result(call: _Call) -> Response:
    """Only what the last run published. Its pages state their own policy."""
    root, path = call.workplace.root, call.request.path_params["path"]
    if path not in (read_manifest(root) or {"outputs": ()})["outputs"] or not (root / RESULTS / path).is_file():
        raise HTTPException(404)
    return FileResponse(root / RESULTS / path, headers={POLICY: "frame-ancestors 'self'"})


def _handed_over(call: _Call) -> Response:
    wanted = call.client_id, f"{call.request.path_params['run']}.pdf"
    kept = (path for path in (call.workplace.root / HANDED_OVER).glob("*/*.pdf") if path.parts[-2:] == wanted)
    if (path := next(kept, None)) is None:
        raise HTTPException(404)
    return FileResponse(path, filename="-".join(wanted))


async def _body(request: Request, limit: int) -> bytes | None:
    """None once it is over the limit, whatever length it states."""
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            return None
    return bytes(body)


def _answer(handler: Callable[[_Call], Response], call: _Call) -> Response:
    """A fault that the user can mend is told on the page."""
    try:
        return handler(call)
    except ValidationError:
        raise HTTPException(400) from None
    except NoSuchClientError:
        return JSONResponse({"go": "/"})
    except (InputError, OSError) as error:
        return JSONResponse(
            {"message": call.locale.text(say("That was not saved. {why}", why=str(error))), "failed": True}
        )


def application(root: Path) -> Starlette:
    """The app on a study, without its guard."""
    workplace = Workplace(root)

    def route(path: str, handler: Callable[[_Call], Response], method: str = "GET") -> Route:
        async def endpoint(request: Request) -> Response:
            if (
                body := await _body(request, MOST_UPLOAD_MB * 10**6 if handler is _upload else _MOST_BODY_BYTES)
            ) is None:
                return JSONResponse({"message": workplace.locale().text(TOO_LARGE)}, 413)
            return await run_in_threadpool(_answer, handler, _Call(workplace, request, body))

        return Route(path, endpoint, methods=[method])

    def crashed(request: Request, error: Exception) -> Response:
        said = say("wattworth is at fault: {error}. Please report it, with what the terminal shows.", error=repr(error))
        return JSONResponse({"message": workplace.locale().text(said), "failed": True}, 500)

    return Starlette(
        exception_handlers={Exception: crashed},
        routes=[
            route("/", _clients),
            route("/press", _press, "POST"),
            route("/towns", _towns),
            route("/charts/{key}.svg", _chart),
            route("/results/{path:path}", _result),
            route("/clients/{client}/save", _save, "POST"),
            route("/clients/{client}/edit", _edit, "POST"),
            route("/clients/{client}/press", _press, "POST"),
            route("/clients/{client}/upload", _upload, "PUT"),
            route("/clients/{client}/logo", _logo),
            route("/clients/{client}/proposals/{run}.pdf", _handed_over),
            route("/clients/{client}/{screen}", _screen),
            route("/clients/{client}/{screen}/answers", _answers, "POST"),
            Mount("/static", StaticFiles(directory=Path(__file__).with_name("static"))),
        ],
    )
