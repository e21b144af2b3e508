"""The addresses that the page uses. Whatever changes anything is a POST or a PUT."""

from __future__ import annotations

import io
import secrets
import zipfile
from collections.abc import Awaitable, Callable
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import jinja2
import msgspec
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from .._version import __version__
from ..codes.registry import CODES, SPECTRA
from ..errors import WavematchError
from ..formats.files import read_bytes
from ..formats.registry import WRITERS
from ..inputs.finding import SUITE_SUMMARY
from ..inputs.saved_files import SUMMARIES
from ..report.option_names import in_app_words
from ..validation import one_of
from ..workflow.saving.store import REPORT
from .arguments import FieldError
from .download_note import download_note
from .fields import ACCELERATION_UNITS, STEPS
from .session import Session
from .workspace import EXPORTS, MOST_UPLOAD, OWN, RECORDS, SUITE, TARGETS, Entries

_MESSAGES = ("error", "verdict", "warnings", "notes", "not_checked")
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_MOST_JSON = 16 * 2**20
_FOLDERS = {"records": RECORDS, "targets": TARGETS}
_REPORT_POLICY = "sandbox; default-src 'none'; img-src data:; style-src 'unsafe-inline'"


class Question(msgspec.Struct):
    """What the page sends: all its entries, and what the question is about."""

    entries: Entries = msgspec.field(default_factory=Entries)
    name: str = ""
    component: int = 0
    window: tuple[float, float] | None = None


def _worded(content: Any, is_message: bool = False) -> Any:
    if isinstance(content, dict) and "layout" not in content:
        return {key: _worded(value, key in _MESSAGES) for key, value in content.items()}
    if isinstance(content, list):
        return [_worded(value, is_message) for value in content]
    return in_app_words(content) if is_message else content


def _json(content: object) -> Response:
    body = msgspec.json.encode(_worded(content), enc_hook=lambda number: number.tolist())
    return Response(body, media_type="application/json")


def routes(session: Session, end: Callable[[], None]) -> Starlette:
    """Return the app. `end` makes the server stop."""
    workspace = session.workspace
    answers: dict[str, Callable[[Question], object]] = {
        "entries": lambda asked: workspace.entries,
        "save": lambda asked: session.save(asked.entries),
        "demo": lambda asked: session.demo(),
        "records": lambda asked: session.records(asked.entries),
        "remove": lambda asked: workspace.remove(Path(asked.name)),
        "seed": lambda asked: session.seed(
            asked.entries, asked.name, asked.component, asked.window
        ),
        "target": lambda asked: session.target(asked.entries),
        "preview": lambda asked: session.preview(asked.entries),
        "start": lambda asked: session.start(asked.entries),
        "status": lambda asked: session.status(),
        "cancel": lambda asked: session.cancel(),
        "results": lambda asked: session.results(asked.entries),
        "motion": lambda asked: session.motion(asked.name, asked.component, asked.window),
        "export": lambda asked: session.export(asked.entries),
        "quit": lambda asked: end(),
    }

    async def ask(request: Request) -> Response:
        answer, body = answers[one_of("question", request.path_params["name"], answers)], b""
        async for chunk in request.stream():
            if len(body := body + chunk) > _MOST_JSON:
                raise WavematchError("That is too much text. Add it as a file.")
        return _json(await run_in_threadpool(answer, msgspec.json.decode(body, type=Question)))

    async def upload(request: Request) -> Response:
        folder = _FOLDERS[one_of("folder", request.path_params["folder"], _FOLDERS)]
        name, temporary = request.query_params.get("name", ""), OWN / f"{secrets.token_hex(8)}.tmp"
        too_large = WavematchError(
            f"{name} is over the {MOST_UPLOAD // 2**30} GiB that a file may have."
        )
        if int(request.headers.get("content-length", 0)) > MOST_UPLOAD:
            raise too_large
        try:
            with temporary.open("xb") as stream:
                async for chunk in request.stream():
                    if stream.tell() + stream.write(chunk) > MOST_UPLOAD:
                        raise too_large
            return _json({"path": workspace.add(folder, name, temporary).as_posix()})
        finally:
            temporary.unlink(missing_ok=True)

    async def report(request: Request) -> Response:
        return HTMLResponse(
            read_bytes(SUITE / REPORT), headers={"content-security-policy": _REPORT_POLICY}
        )

    async def download(request: Request) -> Response:
        name = one_of("format", request.path_params["format"], WRITERS)
        headers = {"content-disposition": f'attachment; filename="suite-{name}.zip"'}
        packed = await run_in_threadpool(_packed, EXPORTS / name)
        return Response(packed, media_type="application/zip", headers=headers)

    def checked(
        handle: Callable[[Request], Awaitable[Response]],
    ) -> Callable[[Request], Awaitable[Response]]:
        async def answer(request: Request) -> Response:
            try:
                workspace.refuse_links()
                return await handle(request)
            except (WavematchError, msgspec.DecodeError, OSError, MemoryError) as error:
                # Bad input is an answer like any other, which the page shows in its place.
                place = vars(error) if isinstance(error, FieldError) else {}
                return _json({"error": str(error) or "The memory ran out."} | place)

        return answer

    page, plotly = _page(), find_spec("plotly")
    script = Path((plotly and plotly.origin) or "").parent / "package_data" / "plotly.min.js"
    return Starlette(
        routes=[
            Route("/", lambda request: HTMLResponse(page)),
            Route(
                "/plotly.min.js", lambda request: FileResponse(script, media_type="text/javascript")
            ),
            Route("/api/{name}", checked(ask), methods=["POST"]),
            Route("/upload/{folder}", checked(upload), methods=["PUT"]),
            Route("/report", checked(report)),
            Route("/download/{format}", checked(download)),
            Mount("/static", _Static(directory=str(files(__package__) / "static"))),
        ]
    )


class _Static(StaticFiles):
    def file_response(self, full_path: Any, *others: Any, **options: Any) -> Response:
        response = super().file_response(full_path, *others, **options)
        # On Windows the registry may give these other types, which a browser will refuse.
        if kind := _MEDIA_TYPES.get(Path(full_path).suffix):
            response.headers["content-type"] = f"{kind}; charset=utf-8"
        return response


def _page() -> str:
    loader = jinja2.PackageLoader(__package__)
    templates = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined)
    return templates.get_template("index.html").render(
        steps=STEPS,
        units=ACCELERATION_UNITS,
        checks=[name for name in SPECTRA if name in CODES],
        folder=Path.cwd(),
        version=__version__,
        most_gib=MOST_UPLOAD // 2**30,
    )


def _packed(folder: Path) -> bytes:
    """Return an exported suite as a zip, with the report of the suite that it was made from."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(SUITE_SUMMARY, read_bytes(folder / SUITE_SUMMARY))
        for path in (*sorted(folder.glob("*")), *sorted(folder.glob(f"{SUMMARIES}/*"))):
            if path.is_file() and path.name != SUITE_SUMMARY and path.name[0] != ".":
                archive.write(path, path.relative_to(folder))
        if (SUITE / REPORT).is_file():
            archive.write(SUITE / REPORT, REPORT)
        archive.writestr("README.txt", download_note(archive.namelist()))
    return packed.getvalue()
