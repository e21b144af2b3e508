"""Remakes the manual's pictures, the output that the jobs quote, and the notebook's outputs.

    python docs/figures.py [demo] [app] [building] [shake-table] [notebook]

With no names it remakes them all. It needs the extras `docs` and `test-all`, Chromium on the path
or in CHROMIUM, and for the first two jobs the real records in WAVEMATCH_DATA.

In a job's page, `<!-- quote paragraphs 1 2 -->` or `<!-- quote lines PATTERN -->` above a text
block fills it with that part of what the block before it printed.
"""

from __future__ import annotations

import base64
import contextlib
import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import nbclient
import nbformat
from PIL import Image
from playwright.sync_api import Page, sync_playwright

import following

DOCS = Path(__file__).parent
COMMAND = [sys.executable, "-m", "wavematch"]
# For each job, the folder of its report, and the figures there that make each picture.
PICTURES = {
    "building": ("suite", {"spectra": [1, 2], "ratio": [3], "directions": [4], "outside": [5]}),
    "shake-table": ("roof", {"spectra": [1, 2], "ratio": [3], "outside": [4]}),
}
WIDTH = 110  # characters; a longer sentence would run off the page


def with_palette(png: bytes) -> bytes:
    """Return the picture in 256 colours, which keeps its file small."""
    picture, smaller = Image.open(io.BytesIO(png)).convert("RGB"), io.BytesIO()
    picture.quantize(method=Image.Quantize.MEDIANCUT, kmeans=1).save(smaller, "png", optimize=True)
    return smaller.getvalue()


def save(png: bytes, path: Path) -> None:
    path.write_bytes(with_palette(png))


@contextlib.contextmanager
def browser_page(width: int, height: int) -> Iterator[Page]:
    with sync_playwright() as playwright:
        path = shutil.which(os.environ.get("CHROMIUM", "chromium"))
        with playwright.chromium.launch(executable_path=path) as browser:
            yield browser.new_page(viewport={"width": width, "height": height})


def demo(folder: Path) -> None:
    subprocess.run([*COMMAND, "demo", "--out", folder], check=True, stdout=subprocess.DEVNULL)
    save((folder / "synthetic_matched.png").read_bytes(), DOCS / "demo.png")


def app(folder: Path) -> None:
    command = [*COMMAND, "app", str(folder), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            with browser_page(1366, 700) as page:
                page.goto(server.stdout.readline().strip())
                page.get_by_role("button", name="Try the demo").click()
                page.locator("#match .histories .scatterlayer .trace").first.wait_for()
                page.get_by_text("Saved in").evaluate("own => own.style.visibility = 'hidden'")
                page.wait_for_timeout(1000)
                save(page.screenshot(), DOCS / "app.png")
        finally:
            server.terminate()


def quoted(printed: str, quote: str) -> str:
    kind, _, which = quote.partition(" ")
    if kind == "paragraphs":
        paragraphs = printed.strip().split("\n\n")
        lines = "\n\n".join(paragraphs[int(number) - 1] for number in which.split()).splitlines()
    else:
        lines = list(dict.fromkeys(line for line in printed.splitlines() if re.search(which, line)))
    if not lines:
        sys.exit(f"Nothing answers 'quote {quote}' in:\n{printed}")
    return "".join(textwrap.fill(line, WIDTH, subsequent_indent="  ") + "\n" for line in lines)


def photograph(page: Page, selectors: list[str]) -> bytes:
    """Return the part of the page that holds these elements."""
    page.locator(selectors[0]).scroll_into_view_if_needed()
    page.wait_for_timeout(300)
    boxes = [page.locator(selector).bounding_box() for selector in selectors]
    left, top = min(box["x"] for box in boxes), min(box["y"] for box in boxes)
    right = max(box["x"] + box["width"] for box in boxes)
    bottom = max(box["y"] + box["height"] for box in boxes)
    clip = {"x": left, "y": top, "width": right - left, "height": bottom - top}
    return page.screenshot(clip=clip)


def job(name: str, folder: Path) -> None:
    if not os.environ.get("WAVEMATCH_DATA"):
        sys.exit(f"The job '{name}' needs the real records. Name their folder in WAVEMATCH_DATA.")
    following.provide_records(name, folder, Path(os.environ["WAVEMATCH_DATA"]))
    printed, quotes = "", []
    for block in following.steps(name):
        if block.quote:
            quotes.append((block.span, quoted(printed, block.quote)))
        else:
            status, printed = following.run(block, folder)
            if status > 1:
                sys.exit(f"This command of '{name}' was refused: {block.text}")
    text = following.page_of(name).read_text("utf-8")
    for (start, end), quote in reversed(quotes):
        text = text[:start] + quote + text[end:]
    following.page_of(name).write_text(text, "utf-8", newline="\n")

    report, pictures = PICTURES[name]
    with browser_page(1000, 1400) as page:
        page.goto((folder / report / "report.html").as_uri())
        for picture, numbers in pictures.items():
            images = [f"figure img >> nth={number - 1}" for number in numbers]
            save(photograph(page, images), following.JOBS / f"{name}-{picture}.png")
        sheet = photograph(page, [".appendix figure img >> nth=0"])
        save(sheet, following.JOBS / f"{name}-motion.png")


def notebook(folder: Path) -> None:
    path = following.JOBS / "notebook.ipynb"
    book = nbformat.read(path, as_version=4)
    nbclient.execute(book, cwd=str(folder), record_timing=False, coalesce_streams=True)
    for output in (output for cell in book.cells for output in cell.get("outputs", [])):
        if png := output.get("data", {}).get("image/png"):
            output.data["image/png"] = base64.b64encode(
                with_palette(base64.b64decode(png))
            ).decode()
    book.metadata.language_info = {"name": "python"}
    nbformat.write(book, path)


MAKERS = {
    "demo": demo,
    "app": app,
    **{name: partial(job, name) for name in PICTURES},
    "notebook": notebook,
}

if __name__ == "__main__":
    names = sys.argv[1:] or list(MAKERS)
    if unknown := set(names) - set(MAKERS):
        sys.exit(f"Unknown: {', '.join(sorted(unknown))}. Choose from {', '.join(MAKERS)}.")
    for name in names:
        with tempfile.TemporaryDirectory() as folder:
            MAKERS[name](Path(folder).resolve())
        print(f"Remade {name}")
