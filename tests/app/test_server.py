"""The app lets nobody else in, and what the browser sends stays in its working folder."""

import http.client
import io
import json
import signal
import socket
import zipfile
from urllib.parse import urlsplit

import psutil
import pytest

import studwise
from cases import HEA280
from studwise import InputError
from studwise.app import uploads
from studwise.confinement import confined_to
from studwise.inputs.study.reader import read_study


def ask(app, path, method="GET", body=None, **headers):
    """A path that starts with a slash is sent as it stands. Any other follows the token."""
    address = urlsplit(app.address)
    connection = http.client.HTTPConnection(address.netloc, timeout=60)
    named = {name.replace("_", "-"): value for name, value in headers.items()}
    connection.request(method, path if path[:1] == "/" else address.path + path, body, named)
    with connection.getresponse() as answer:
        return answer.status, answer.read().decode(errors="replace"), answer.headers


def upload(app, name, data):
    head = f'--edge\r\nContent-Disposition: form-data; name="files"; filename="{name}"\r\n\r\n'
    body, kind = head.encode() + data + b"\r\n--edge--\r\n", "multipart/form-data; boundary=edge"
    return json.loads(ask(app, "uploads", "POST", body, Content_Type=kind)[1])


def zipped(files, link=False):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o120777 if link else 0o100644) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def test_it_listens_on_loopback_alone(app):
    process = psutil.Process(app.pid)
    connections = [x for each in [process, *process.children()] for x in each.net_connections()]
    listening = [x.laddr for x in connections if x.status == "LISTEN"]
    assert listening == [("127.0.0.1", urlsplit(app.address).port)]


@pytest.mark.parametrize("path", ["", "static/app.css", "uploads", "calls/form.fields", "jobs/00"])
def test_a_request_needs_the_token_and_the_apps_own_host_and_origin(app, path):
    address = urlsplit(app.address)
    token, port = address.path.strip("/"), address.port
    for method in ("GET", "POST"):
        for wrong in (f"/{path}", f"/{token[:-1]}/{path}", f"/{token}0/{path}?token={token}"):
            status, text, _ = ask(app, wrong, method)
            assert (status, token in text) == (403, False)
        for host in (f"example.test:{port}", "127.0.0.1", f"127.0.0.1.example.test:{port}"):
            assert ask(app, path, method, Host=host)[0] == 403
        for origin in ("http://example.test", "null", f"http://127.0.0.1:{port + 1}"):
            assert ask(app, path, method, Origin=origin)[0] == 403


def test_a_page_may_load_nothing_from_elsewhere(app):
    port = urlsplit(app.address).port
    status, _, headers = ask(app, "", Host=f"localhost:{port}", Origin=f"http://localhost:{port}")
    assert status == 200
    assert headers["Content-Security-Policy"].startswith("default-src 'self';")
    assert "Set-Cookie" not in headers


@pytest.mark.parametrize(
    "path", ["static/../server.py", "static/%2e%2e/server.py", "static//etc/host.conf"]
)
def test_just_the_static_files_are_served(app, path):
    assert ask(app, path)[0] in (403, 404)


def test_just_the_listed_actions_run(app):
    for path in ("calls/commands.command", "jobs/commands.command", "calls/os.system"):
        assert ask(app, path, "POST", b"{}")[0] == 404


@pytest.mark.parametrize(
    "name",
    ["../a.csv", "/tmp/a.csv", "a/../../b", "C:\\a.csv", "..\\a", "nul.csv", "Results/a.html"],
)
def test_no_name_leads_out_of_the_folder(app, name):
    before = set(app.temporary.rglob("*.csv"))
    assert upload(app, "files.zip", zipped({name: "x"}))["state"] == "failed"
    assert upload(app, name.replace("\\", "\\\\"), b"x")["state"] == "failed"
    assert set(app.temporary.rglob("*.csv")) == before


def test_an_archive_keeps_its_folders_and_a_link_in_it_is_a_plain_file(tmp_path):
    archive = zipped({"a/b.yaml": str(HEA280), "__MACOSX/a": "", "results/old.html": ""}, link=True)
    assert uploads.store([("all.ZIP", archive), ("Säule.csv", b"")], tmp_path) == [
        "Säule.csv",
        "a/b.yaml",
    ]
    assert (tmp_path / "a/b.yaml").read_text() == str(HEA280)


def test_an_upload_past_the_limit_is_refused_before_it_is_read(app, monkeypatch, tmp_path):
    status, text, _ = ask(app, "uploads", "POST", Content_Length=str(200 * 2**20))
    assert (status, "limit of 100 MiB" in text) == (413, True)
    assert "cannot be read" in upload(app, "a.zip", b"no archive")["problems"][0]["cause"]
    monkeypatch.setattr(uploads, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="unpacked, the files are larger"):
        uploads.store([("a.zip", zipped({"a": "0" * 600, "b": "0" * 600}))], tmp_path)
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("spelling", ["{}", "../{}", "a/../../{}", "..\\{}"])
def test_no_key_reads_a_file_outside_the_folder(tmp_path, spelling):
    (inside := tmp_path / "inside").mkdir()
    (inside / "column.yaml").write_bytes(HEA280.read_bytes())
    outside = {
        "base.yaml": HEA280.read_text(),
        "curve.csv": "slip [mm],load [kN]\n1,50\n9,60\n",
        "result.json": "{}",
        "cases.csv": "H [m]\n3\n",
    }
    for name, text in outside.items():
        (tmp_path / name).write_text(text)

    def path(name):
        return spelling.format(tmp_path / name if spelling == "{}" else name)

    study = {"base": "column.yaml", "axes": {"H": [3000]}, "outputs": ["c"]}
    with confined_to(inside):
        assert studwise.design("column.yaml").studs
        for read in [
            lambda: studwise.design({"base": path("base.yaml")}),
            lambda: studwise.design("column.yaml", slip_curve=path("curve.csv")),
            lambda: studwise.design("column.yaml", k_sc=path("result.json")),
            lambda: studwise.design("column.yaml", slip_curve=path("absent.csv")),
            lambda: studwise.design("column.yaml", path("out").replace("\\", "/")),
            lambda: studwise.schedule(path("cases.csv").replace("\\", "/"), "column.yaml"),
            lambda: read_study(study | {"base": path("base.yaml")}),
            lambda: read_study(study | {"axes": {"case": {"table": path("cases.csv")}}}),
            lambda: read_study(study | {"axes": {"slip_curve": [path("curve.csv")]}}),
        ]:
            with pytest.raises(InputError, match="is outside the files"):
                read()


def test_a_port_in_use_is_named(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = cli("app", "--no-browser", "--port", port := taken.getsockname()[1])
    assert (outcome.status, f"cannot listen on port {port}" in outcome.err) == (2, True)


def test_ctrl_c_leaves_no_process_and_no_file(own_app):
    assert upload(own_app, "a.csv", b"x")["result"]["names"] == ["a.csv"]
    workers = psutil.Process(own_app.pid).children()
    own_app.send_signal(signal.SIGINT)
    assert own_app.wait(30) == 0
    assert own_app.stdout.read() == ""
    assert workers
    assert not any(worker.is_running() for worker in workers)
    assert not any(own_app.temporary.iterdir())
