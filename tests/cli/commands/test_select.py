import json
from pathlib import Path

import pytest

from selection.libraries import spectra, write_flatfile, write_pair
from wavematch.cli.main import main
from wavematch.selection.libraries import measuring

TARGET = "--target eurocode8:ag=0.3,ground=C --periods 0.2 1.5"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    facts = {"magnitude": [5, 6, 7, 7, 7, 7], "mechanism": [0, 0, 0, 1, 2, 2]}
    write_flatfile(tmp_path / "flat.csv", spectra(6), **facts)

    def run(words):
        status = main(words.split())
        return status, *capsys.readouterr()

    return run


def test_a_flatfile_gives_the_table_the_page_and_the_records_to_download(run):
    flags = "--magnitude 6 inf --mechanism strike-slip,reverse --exclude 2,RSN6 --count 2"
    status, out, _ = run(f"select flat.csv {TARGET} {flags} --out chosen.csv")
    assert status == 0
    assert "database: 3,5" in out
    assert Path("chosen.csv").read_text().startswith("name,h1,h2,vertical,apply_scale,rsn,strike")
    assert Path("chosen.html").read_text("utf-8").count("<figure") == 3
    status, _, err = run(f"suite chosen.csv {TARGET} --out suite")
    assert (status, "Download RSN 3" in err) == (2, True)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--out flat.csv --overwrite", "is an input"),
        ("--out mine.csv", "mine.html already exists"),
        ("--out chosen.xlsx", "ends in .csv"),
        ("--no-pulse --out new", "cannot answer pulse"),
    ],
)
def test_a_refusal_writes_nothing(run, flags, cause):
    Path("mine.html").write_text("mine")
    status, _, err = run(f"select flat.csv {TARGET} --count 2 {flags}")
    assert (status, cause in err) == (2, True)
    assert sorted(path.name for path in Path().iterdir()) == ["flat.csv", "mine.html"]


def test_a_folder_is_measured_in_processes_and_its_table_makes_a_suite(run, monkeypatch):
    monkeypatch.setattr(measuring, "_WORTH_PROCESSES", 2)
    for rsn in range(1, 4):
        write_pair(Path("library"), rsn)
    status, out, _ = run(
        f"select library {TARGET} --count 2 --cache kept --out new --json --no-report"
    )
    summary = json.loads(out)
    assert (status, summary["candidates"], summary["report"]) == (0, 3, None)
    assert len(list(Path("kept").rglob("*.json"))) == 3
    assert "../library/RSN" in Path(summary["table"]).read_text()
    out = run(
        f"suite new/chosen.csv {TARGET} --mode scale --out suite --no-report --json --threads 1"
    )[1]
    names = [
        [each["name"] for each in part] for part in (json.loads(out)["motions"], summary["records"])
    ]
    assert names[0] == names[1]
