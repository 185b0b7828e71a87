"""Addresses, and results on a web server. No test here makes an S3 client."""

import functools
import importlib.util
import shutil
import subprocess
import sys
from http.server import SimpleHTTPRequestHandler
from pathlib import Path

import pytest
import xarray as xr

import studwise
from cases import ROOT
from studwise.storage import connection
from studwise.storage.addresses import open_folder


@pytest.mark.parametrize("name", ["C:/results", "C://results", "c:\\results", "a:b", "out/s3://x"])
def test_a_drive_letter_is_no_scheme(name):
    assert str(open_folder(name)) == str(Path(name))


def test_forms_of_one_address(tmp_path):
    assert open_folder((tmp_path / "a b").as_uri()).path == tmp_path / "a b"
    for name in ["s3://b/p/q", " S3://b//p/q/\n", Path("s3://b/p/q"), "s3:\\b\\p\\q"]:
        assert str(open_folder(name)) == "s3://b/p/q"


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("gs://bucket/x", "unknown scheme 'gs'"),
        ("simplecache::s3://bucket/x", "unknown scheme"),
        ("ftp://me:hunter2@127.0.0.1/x", "unknown scheme 'ftp'"),
        ("s3://key:hunter2@bucket/x", "password"),
        ("s3://key:hunter2/more@bucket/x", "password"),
        ("https://me:hunter2@127.0.0.1/x", "password"),
        ("https://127.0.0.1/x?X-Amz-Signature=hunter2", "signed link"),
        ("http://127.0.0.1:hunter2/x", "host and port"),
        ("s3://", "bucket"),
        ("s3:///x", "bucket"),
        ("s3://bucket/a/../b", "part . or .."),
    ],
)
def test_a_bad_address_is_refused_and_not_repeated(address, cause, cli, study, tmp_path):
    for words in (["run", study, "-o"], ["check"], ["chart"]):
        status, out, err = cli(*words, address)
        assert (status, cause in err, "hunter2" in out + err) == (2, True, False), err
    assert not list(tmp_path.iterdir())


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(studwise.InputError, match=r"studwise\[cloud\]"):
        open_folder("s3://bucket/x")


def test_a_local_folder_imports_no_cloud_library():
    script = "import sys, studwise.sweep.run, studwise.storage.addresses as a; a.open_folder('x');"
    subprocess.run(
        [sys.executable, "-c", f"{script} assert 'obstore' not in sys.modules"], check=True
    )


def test_settings_that_give_no_credentials():
    forbidden = {"AWS_EC2_METADATA_DISABLED": "true"}
    with pytest.raises(studwise.InputError, match="no credentials"):
        connection.check_credentials("s3://b", forbidden | {"AWS_PROFILE": "mine"})
    with pytest.raises(studwise.InputError, match="one of the two keys"):
        connection.check_credentials("s3://b", {"AWS_ACCESS_KEY_ID": "key"})
    connection.check_credentials("s3://b", forbidden | {"AWS_SKIP_SIGNATURE": "true"})


@pytest.fixture
def publish(serve):
    """Serves a folder, and gives its address and the list of requested paths."""

    def publish(folder, absent=404):
        requests = []

        class Handler(SimpleHTTPRequestHandler):
            def log_request(self, *_):
                requests.append(self.path)

            def send_error(self, *_):
                super().send_error(absent)

        root = serve(functools.partial(Handler, directory=folder.parent))
        return f"{root}/{folder.name}", requests

    return publish


# A public bucket that may not be listed answers 403 for an absent file.
@pytest.mark.parametrize("absent", [404, 403])
def test_published_results_are_read_lazily(study, uninterrupted, publish, absent):
    address, requests = publish(local := study.parent / "out", absent)
    results, expected = studwise.open_results(address), studwise.open_results(local)
    assert not [path for path in requests if "/kappa_strength/c" in path or ".parquet" in path]
    requests.clear()
    point = dict.fromkeys(results.kappa_strength.dims, 1)
    xr.testing.assert_identical(results.kappa_strength[point], expected.kappa_strength[point])
    assert len(requests) == 1
    with pytest.raises(studwise.InputError, match="no manifest"):
        studwise.open_results(f"{address}/elsewhere")


@pytest.mark.parametrize("name", ["format_1", "format_2"])
def test_stored_formats_open_from_the_web(name, publish):
    address, _ = publish(local := ROOT / "tests/stored" / name)
    xr.testing.assert_identical(studwise.open_results(address), studwise.open_results(local))


def test_the_web_is_checked_and_never_written(publish, cli, study, tmp_path):
    address, _ = publish(shutil.copytree(ROOT / "tests/stored/format_2", tmp_path / "copy"))
    assert cli("check", address).status == 0
    status, _, err = cli("run", study, "-o", address, "--overwrite")
    assert (status, "can only be read" in err) == (2, True)
    (tmp_path / "copy/grid.zarr/beta_min/c.0.0").write_bytes(b"damaged")
    assert cli("check", address).status == 1
    with pytest.raises(studwise.InputError, match=r"beta_min/c\.0\.0"):
        studwise.open_results(address).load()
