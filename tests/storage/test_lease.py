"""The lock of a folder in S3, on a real server."""

import json
import os
import pickle
import time
from contextlib import ExitStack

import pytest

from studwise import InputError, disk
from studwise.storage import connection, lease
from studwise.storage.addresses import open_folder


def leave_lock(address, seconds):
    open_folder(address).put(disk.LOCK, json.dumps({"owner": "other", "seconds": seconds}).encode())


@pytest.mark.parametrize("hours", [0, 5, -5])
def test_a_live_run_keeps_others_out_whatever_their_clocks_say(s3, monkeypatch, hours):
    monkeypatch.setattr(lease, "TERM_SECONDS", 5)
    with open_folder(s3).locked():
        clock = time.time
        monkeypatch.setattr(time, "time", lambda: clock() + hours * 3600)
        with pytest.raises(InputError, match="another run is writing"), open_folder(s3).locked():
            pass
        with open_folder(f"{s3}2").locked():
            pass
    assert open_folder(s3).sizes("") == {}


def test_the_lock_of_a_dead_run_ends(s3):
    leave_lock(s3, 0.5)
    with pytest.warns(UserWarning, match="left its lock"), (folder := open_folder(s3)).locked():
        folder.put("file", b"1")
    assert folder.sizes("") == {"file": 1}


def test_an_old_lock_is_taken_without_a_wait(s3, proxy, recwarn):
    def aged(request, forward):
        status, headers, body = forward()
        if b"other" in body:
            headers["Last-Modified"] = "Mon, 01 Jan 2024 00:00:00 GMT"
        return status, headers, body

    leave_lock(s3, 10)
    proxy(aged)
    with open_folder(s3).locked():
        assert not [warning for warning in recwarn if "left its lock" in str(warning.message)]


def test_a_run_that_lost_its_lease_stops_writing_and_so_do_its_workers(s3, monkeypatch):
    monkeypatch.setattr(lease, "TERM_SECONDS", 0.3)
    with ExitStack() as runs:
        with monkeypatch.context() as asleep:
            asleep.setattr(lease.Lease, "_renew", lambda *_: None)
            (first := open_folder(s3)).put("file", b"first")
            runs.enter_context(first.locked())
        worker = pickle.loads(pickle.dumps(first))
        worker.put("file", b"worker")
        with (second := open_folder(s3)).locked():
            second.put("file", b"second")
            for late in (first, first / "part", worker):
                with pytest.raises(OSError, match="lost its lock"):
                    late.put("file", b"late")
                with pytest.raises(OSError, match="lost its lock"):
                    late.remove(["file"])
            runs.close()
            assert second.sizes("").keys() == {"file", disk.LOCK}
            assert second.read("file") == b"second"


def test_a_lost_answer_does_not_lock_a_run_out(s3, proxy):
    lost = []

    def loses_first_answer(request, forward):
        answer = forward()
        if request.command == "PUT" and not lost:
            lost.append(request.path)
            return 503, {}, b""
        return answer

    proxy(loses_first_answer)
    with open_folder(s3).locked():
        assert lost[0].endswith(disk.LOCK)


@pytest.mark.parametrize("status", [200, 501])
def test_a_server_without_conditional_writes_is_refused(s3, proxy, status, monkeypatch):
    monkeypatch.setattr(connection, "RETRY_SECONDS", 0.1)

    def answer(request, forward):
        return (status, {"ETag": '"1"'}, b"") if request.command == "PUT" else forward()

    proxy(answer)
    with pytest.raises(InputError, match="conditional writes"), open_folder(s3).locked():
        pass


def test_a_file_that_the_server_cannot_copy_is_moved_all_the_same(s3, proxy):
    def answer(request, forward):
        if "x-amz-copy-source" in request.headers:
            return 400, {}, b"<Error><Code>InvalidRequest</Code></Error>"
        return forward()

    (folder := open_folder(f"{s3}/κ 1%20+")).put("old/file", data := os.urandom(9_000_000))
    proxy(answer)
    folder.move({"old/file": "new/file"})
    assert folder.entries("") == {"new"}
    assert folder.checksum("new/file") == disk.checksum(data)
    assert folder.read("new/file", slice(5, 9)) == data[5:9]
