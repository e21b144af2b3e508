"""Each guard, against a server that the test starts in a folder of its own."""

import io
import os
import re
import shlex
import socket
import subprocess
import sys
import threading
import time
import zipfile
from importlib.metadata import distributions, entry_points
from pathlib import Path
from urllib.parse import urlsplit

import pytest

import wavematch as wm
from wavematch.cli.main import main
from workflow.seeds import contents, write_seed

EC8 = {"spectrum": "eurocode8", "eurocode8.ag": "0.3", "eurocode8.ground": "C"}
JOB = EC8 | {"periods": "0.2", "periods.end": "2", "mode": "scale"}


def finished(server, form):
    assert server.ask("start", form) is None
    while (status := server.ask("status")).get("running"):
        time.sleep(0.05)
    return status


def test_it_prints_one_address_of_this_machine_with_a_new_token_each_time(server):
    first = server.address
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{40,}", first)
    assert server.stop() == ""
    server.start()
    assert server.token not in first


def test_it_listens_on_the_loopback_alone(serve):
    from wavematch.app.serving import _listener

    with _listener(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"
        with pytest.raises(ValueError, match="Cannot listen on port"):
            _listener(listener.getsockname()[1])


def test_a_given_port_is_used(serve, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    words = ["app", tmp_path, "--no-browser", "--port", str(port)]
    server = serve(tmp_path, [sys.executable, "-m", "wavematch", *words])
    assert (server.port, server.request("GET", "/")[0], server.stop()) == (port, 200, "")


def test_every_request_needs_the_token_or_its_cookie(server):
    paths = ["/", "/static/main.js", "/plotly.min.js", "/report", "/download/at2", "/missing"]
    requests = [("GET", path) for path in paths] + [
        ("POST", "/api/demo"),
        ("PUT", "/upload/records"),
    ]
    for method, path in requests:
        wrong = {"Cookie": f"wavematch-{server.port}=é{server.token[1:]}"}
        for end, headers in ("", {}), ("?token=", {}), ("?token=%C3%A9", {}), ("", wrong):
            assert server.request(method, path + end, "{}", token=False, **headers)[0] == 403
    assert not (server.folder / "records").exists()
    status, headers, _ = server.request("GET", f"/?token={server.token}", token=False)
    cookie, *attributes = headers["set-cookie"].split("; ")
    assert (status, {"HttpOnly", "SameSite=Strict"} <= set(attributes)) == (200, True)
    assert server.request("GET", "/static/main.js", token=False, Cookie=cookie)[0] == 200


def test_a_foreign_host_or_origin_is_refused(server):
    for host in "example.invalid", f"example.invalid:{server.port}", "127.0.0.1":
        assert server.request("GET", f"/?token={server.token}", Host=host)[0] == 403
    for origin in "http://example.invalid", "null", f"http://127.0.0.1:{server.port + 1}":
        assert server.request("POST", "/api/demo", "{}", Origin=origin)[0] == 403
        assert server.request("PUT", "/upload/records?name=a.txt", "1", Origin=origin)[0] == 403
    assert server.request("GET", "/api/demo")[0] == 405
    assert not (server.folder / "records").exists()
    assert (
        server.request("POST", "/api/demo", "{}", Origin=f"http://127.0.0.1:{server.port}")[0]
        == 200
    )


def test_there_are_no_websockets(server):
    upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec_WebSocket_Version": "13"}
    assert server.request("GET", "/", Sec_WebSocket_Key="a" * 22 + "==", **upgrade)[0] == 200
    # The server says on its standard error that it has none.
    assert "Traceback" not in server.stop()
    server.start()


def test_only_its_own_scripts_may_run(server):
    policy = server.request("GET", "/")[1]["content-security-policy"]
    rules = dict(rule.strip().split(" ", 1) for rule in policy.split(";"))
    assert (rules["default-src"], rules["script-src"], rules["connect-src"]) == (
        "'none'",
        "'self'",
        "'self'",
    )
    server.ask("demo")
    finished(server, JOB)
    assert server.request("GET", "/report")[1]["content-security-policy"].startswith("sandbox;")


def test_an_upload_over_the_stated_limit_is_refused_unread(server):
    assert b"A file may have 1 GiB" in server.request("GET", "/")[2]
    answer = server.request("PUT", "/upload/records?name=a.zip", Content_Length=str(2**30 + 1))[2]
    assert b"over the 1 GiB" in answer
    assert list(server.folder.rglob("*.tmp")) == []


def test_names_tables_and_zips_lead_nowhere_outside(server, tmp_path):
    outside = write_seed(tmp_path / "outside.AT2")
    record, packed = outside.read_bytes(), io.BytesIO()
    for name in "../a.AT2", "..%5C..%5Cb.AT2", f"{tmp_path.as_posix()}/c.AT2", "..", "%00":
        path = server.upload(name, record)["path"]
        assert (server.folder / path).resolve().parent == server.folder.resolve() / "records"
    assert "Unknown folder" in server.upload("a.AT2", record, folder="suite")["error"]
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("../../outside.AT2", "not the record")
    server.upload("up.zip", packed.getvalue())
    server.upload("list.csv", f"name,h1\nfar,{outside.as_posix()}\nup,../../outside.AT2\n")
    found = server.ask("records")
    assert not {"far", "up", "outside"} & {motion["name"] for motion in found["motions"]}
    assert any("lists other files" in problem["error"] for problem in found["problems"])
    assert "error" in server.ask("remove", name="../outside.AT2")
    for file in "../outside.AT2", str(outside):
        answer = server.ask("target", {"source": "file", "target_file": file})
        assert "not one of the choices" in answer["error"]
    assert server.request("GET", "/static/../routes.py")[0] == 404
    assert set(contents(tmp_path)) - {f"work/{name}" for name in contents(server.folder)} == {
        outside.name
    }


@pytest.mark.usefixtures("symlinks")
@pytest.mark.parametrize(
    "link", ["records/a.AT2", "records", "suite", "suite/summaries", "exports"]
)
def test_a_link_that_leads_outside_stops_the_work(server, tmp_path, link):
    outside = write_seed(tmp_path / "outside/a.AT2")
    (server.folder / link).parent.mkdir(exist_ok=True)
    target = outside if link.endswith("AT2") else outside.parent
    (server.folder / link).symlink_to(target, target_is_directory=target.is_dir())
    for answer in server.ask("records"), server.ask("start", JOB), server.upload("b.AT2", b"1"):
        assert f"{link} is a link that leads out" in answer["error"]
    assert list(outside.parent.iterdir()) == [outside]


def test_nothing_entered_becomes_a_flag_and_the_cache_stays_inside(serve, tmp_path):
    elsewhere = {name: str(tmp_path / "home") for name in ("WAVEMATCH_CACHE", "XDG_CACHE_HOME")}
    server = serve(tmp_path / "work", env=os.environ | elsewhere)
    server.ask("demo")
    for name in "margin", "eurocode8.ag", "mode", "periods":
        assert server.ask("start", JOB | {name: "--scheduler=x"})["name"] == name
    form = JOB | {"scheduler": "x", "title": "--scheduler=x", "choose": "on", "select": "1"}
    assert finished(server, form) == {"running": False, "cancelled": False}
    assert " --title=--scheduler=x " in server.ask("results", form)["command"]
    assert b"<h1>--scheduler=x</h1>" in server.request("GET", "/report")[2]
    assert server.stop() == ""
    assert list(server.folder.glob(".wavematch-app/cache/*/*/*.json"))
    assert not (tmp_path / "home").exists()


def test_a_users_own_table_is_not_written_over(server):
    server.ask("demo")
    (server.folder / "records.csv").write_text("mine")
    assert "Rename it" in server.ask("start", JOB)["error"]
    assert (server.folder / "records.csv").read_text() == "mine"


def test_a_newer_preview_cancels_an_older_one(server, tmp_path):
    server.upload("a.AT2", write_seed(tmp_path / "a.AT2", duration=200.0, dt=0.005).read_bytes())
    slow = JOB | {"mode": "each", "damping": "0.5 1 2 5", "periods": "0.02", "periods.end": "9"}
    answers = []
    server.ask("records")
    older = threading.Thread(target=lambda: answers.append(server.ask("preview", slow)))
    older.start()
    while older.is_alive():
        time.sleep(0.2)
        newer = server.ask("preview", JOB)
    assert answers == [{"cancelled_by_newer": True}]
    assert newer.get("motion") == "a" or newer == answers[0]


# It notes the address, and stays open for as long as the app runs.
BROWSER = """
import os, pathlib, sys, time
pathlib.Path(__file__).with_name("opened.txt").write_text(sys.argv[1])
while os.path.exists("open-wavematch.html"):
    time.sleep(0.1)
"""
LAUNCH = "from wavematch.app.command import launch; sys.exit(launch())"


@pytest.fixture
def home(tmp_path):
    """The environment of a user whose home is `tmp_path`."""
    (tmp_path / "browser.py").write_text(BROWSER)
    browser = shlex.join([sys.executable, str(tmp_path / "browser.py"), "%s"])
    return os.environ | {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path), "BROWSER": browser}


def once_written(path):
    for _ in range(1200):
        if path.exists() and path.read_text():
            break
        time.sleep(0.05)
    return path.read_text().strip()


def without_a_console(first="pass"):
    call = f"import sys; sys.stdin = sys.stdout = sys.stderr = None; {first}; {LAUNCH}"
    return [sys.executable, "-c", call]


def test_without_a_console_the_launcher_keeps_a_log(serve, tmp_path, home):
    with subprocess.Popen(without_a_console(), env=home) as process:
        try:
            assert once_written(tmp_path / "opened.txt").endswith("/open-wavematch.html")
            address = urlsplit(once_written(tmp_path / "wavematch/wavematch-app.log"))
            server = serve.__new__(serve)
            server.port, server.token = address.port, address.query.removeprefix("token=")
            assert server.ask("demo")["step"] == "match"
            server.ask("quit")
            assert process.wait(timeout=60) == 0
        finally:
            process.kill()


@pytest.mark.parametrize(
    ("missing", "status", "said"),
    [("uvicorn", 2, 'pip install "wavematch[app]"'), ("wavematch.app.serving", 1, "Traceback")],
)
def test_without_a_console_a_failure_is_shown(serve, tmp_path, home, missing, status, said):
    done = subprocess.run(without_a_console(f"sys.modules[{missing!r}] = None"), env=home)
    log = tmp_path / "wavematch/wavematch-app.log"
    assert (done.returncode, once_written(tmp_path / "opened.txt")) == (status, log.as_uri())
    assert said in log.read_text()


def test_the_launcher_works_in_the_home_folder_and_opens_a_private_page(serve, tmp_path, home):
    command = [sys.executable, "-c", f"import sys; {LAUNCH}"]
    server = serve(tmp_path / "wavematch", command, env=home)
    page = server.folder / "open-wavematch.html"
    assert server.ask("demo")["step"] == "match"
    assert server.address in page.read_text()
    # Windows has no modes. There the page is as private as the home folder.
    assert os.name == "nt" or page.stat().st_mode & 0o077 == 0
    assert once_written(tmp_path / "opened.txt") == page.resolve().as_uri()
    assert (server.folder / "records/synthetic.AT2").is_file()
    second = [sys.executable, "-m", "wavematch", "app", server.folder, "--no-browser"]
    assert "already running" in subprocess.run(second, capture_output=True, text=True).stderr
    server.ask("quit")
    assert (server.process.communicate(timeout=30), server.process.returncode) == (("", ""), 0)
    assert not page.exists()


def test_the_wheel_has_the_launcher():
    if not list(distributions(name="wavematch", path=[str(Path(wm.__file__).parent.parent)])):
        pytest.skip("wavematch is not installed from a wheel")
    (launcher,) = entry_points(group="gui_scripts", name="wavematch-app")
    assert launcher.load().__name__ == "launch"


def test_without_the_extra_it_says_what_to_install(monkeypatch, capsys, tmp_path):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    assert main(["app", str(tmp_path / "work")]) == 2
    assert 'pip install "wavematch[app]"' in capsys.readouterr().err
    assert not (tmp_path / "work").exists()


def test_nothing_of_it_loads_with_the_package_or_another_command():
    call = "import sys, wavematch.cli.commands.suite; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", call], capture_output=True, text=True).stdout
    assert "wavematch.workflow.suite" in loaded.split()
    assert not re.search(r"wavematch\.app|starlette|uvicorn|plotly", loaded)
