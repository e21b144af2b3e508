"""The examples of the manual run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

from wavematch.cli.main import build_parser

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
JOBS = sorted(ROOT.glob("docs/jobs/*.md"))  # test_jobs.py runs these


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def commands(page):
    text = "".join(blocks(page, "sh")).replace("\\\n", " ")
    return [
        shlex.split(line, comments=True)[1:] for line in re.findall(r"^wavematch .*", text, re.M)
    ]


def pages_with(find):
    return pytest.mark.parametrize("page", list(filter(find, PAGES)), ids=lambda page: page.name)


@pages_with(lambda page: blocks(page, "python"))
def test_the_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for number, block in enumerate(blocks(page, "python"), start=1):
        exec(compile(block, f"{page.name}, example {number}", "exec"), namespace)
    assert "wm" in namespace


@pages_with(commands)
def test_the_commands_have_flags_that_exist(page):
    for words in commands(page):
        assert build_parser(words[0]).parse_args(words).command == words[0]


def test_the_first_match_runs_as_typed(tmp_path, monkeypatch):
    import wavematch as wm
    from wavematch.cli.main import main

    monkeypatch.chdir(tmp_path)
    for seed, name in enumerate(("quake", "h1", "h2")):
        wm.write_record(wm.synthetic_record(seed=seed, dt=0.01), f"{name}.AT2")
    typed = commands(ROOT / "docs/first-match.md")
    assert [main(words) for words in typed] == [0] * len(typed)
    assert Path("out/quake_matched.html").exists()


def test_the_readme_s_first_match_runs_on_the_demo_s_record(tmp_path, monkeypatch):
    from wavematch.cli.main import main

    monkeypatch.chdir(tmp_path)
    (match,) = (words for words in commands(ROOT / "README.md") if words[0] == "match")
    assert [main(["demo", "--no-report"]), main(match)] == [0, 0]
    named = re.findall(r"`(out/.+?)`", (ROOT / "README.md").read_text("utf-8"))
    assert [Path(name).exists() for name in named] == [True, True]


@pytest.mark.parametrize("page", PAGES + JOBS, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_between_pages_lead_somewhere(page):
    for name, anchor in re.findall(
        r"\]\(([\w./-]+\.(?:md|png|ipynb))?(?:#([\w-]+))?\)", page.read_text("utf-8")
    ):
        linked = page.parent / name if name else page
        assert linked.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
