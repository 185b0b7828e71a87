"""Ctrl-C ends a command that is stuck for good. In Python it raises, and the interpreter lives."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import threading
from contextlib import closing

import psutil
import pytest

import s3_server
from runs import wait_until
from studwise.interrupts import interruptible
from studwise.workers.cores import Cores

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")

# `stuck` waits in C for a lock that is never released. No signal ends that wait.
PROGRAM = """
import ctypes, os, sys, threading, time
from contextlib import closing

def stuck(*_):
    lock, libc = ctypes.create_string_buffer(128), ctypes.CDLL(None)
    libc.pthread_mutex_lock(lock)
    open("stuck", "w").close()
    libc.pthread_mutex_lock(lock)

class Job:
    run = stuck

def work(processes, fork=True):
    from studwise.workers.cores import Cores

    if not fork:
        threading.Thread(target=time.sleep, args=[999], daemon=True).start()
    with closing(Cores(Job(), 4, 2, processes)) as cores:
        cores.execute(range(4), print)

class StuckImport:
    def find_spec(self, name, *_):
        if name == "typer":
            stuck()
"""


def interrupted(code, folder, send=os.killpg, ready=None):
    """The status and the output. No child is left."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    command = [sys.executable, "-c", PROGRAM + code]
    with subprocess.Popen(command, cwd=folder, start_new_session=True, **pipes) as process:
        try:
            wait_until(ready or (folder / "stuck").exists, process)
            children = psutil.Process(process.pid).children(recursive=True)
            send(process.pid, signal.SIGINT)
            printed = process.communicate(timeout=60)[0]
        finally:
            process.kill()
    wait_until(lambda: not any(map(is_alive, children)), seconds=30)
    assert "Traceback" not in printed
    return process.returncode, printed


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize(
    ("work", "send"),
    [
        ("stuck()", os.kill),
        ("work(False)", os.killpg),
        ("work(True)", os.kill),
        ("work(True, fork=False)", os.killpg),
    ],
    ids=["main thread", "threads", "forked", "loky"],
)
def test_a_command_ends_while_its_work_is_stuck(tmp_path, work, send):
    code = "from studwise import __main__, cli, interrupts; interrupts.TIDY_SECONDS = 0.7\n"
    code += f"cli.main = lambda: (print('kept'), {work}); __main__.main()"
    status, printed = interrupted(code, tmp_path, send)
    assert (status, printed.splitlines()[0]) == (130, "kept")


def test_a_command_ends_while_it_imports(tmp_path):
    code = "sys.meta_path.insert(0, StuckImport()); from studwise.__main__ import main; main()"
    assert interrupted(code, tmp_path) == (130, "")


def test_python_goes_on_and_its_workers_are_gone(tmp_path):
    code = """
try:
    work(True)
except KeyboardInterrupt:
    import multiprocessing
    while multiprocessing.active_children():
        time.sleep(0.01)
    print("alive")
"""
    assert interrupted(code, tmp_path) == (0, "alive\n")


def test_python_goes_on_while_a_server_never_answers(tmp_path, monkeypatch):
    pytest.importorskip("obstore")
    code = """
from studwise.storage.addresses import open_folder
try:
    open_folder("s3://bucket/study").read("manifest.json")
except KeyboardInterrupt:
    print("alive")
"""
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    with socket.create_server(("127.0.0.1", 0)) as server:
        endpoint, connections = f"http://127.0.0.1:{server.getsockname()[1]}", []
        for name, value in s3_server.environment(endpoint).items():
            monkeypatch.setenv(name, value)
        server.settimeout(60)

        def is_asked():
            connections.append(server.accept()[0])
            return True

        assert interrupted(code, tmp_path, ready=is_asked) == (0, "alive\n")
        connections[0].close()


def test_a_thread_does_not_compute_on_in_the_background():
    ended = threading.Event()

    class Endless:
        def run(self, number):
            try:
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
                wait_until(lambda: False)
            finally:
                ended.set()

    with pytest.raises(KeyboardInterrupt), closing(Cores(Endless(), 1, 1, False)) as cores:
        cores.execute([0], print)
    assert ended.wait(30)


def test_an_interrupt_that_a_callback_swallows_arrives():
    def work():
        ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT))()
        wait_until(lambda: False, seconds=30)

    with pytest.raises(KeyboardInterrupt), interruptible():
        work()
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_numba_compiles_again_after_an_interrupt_in_a_callback_from_llvm(monkeypatch):
    numba = pytest.importorskip("numba")
    from llvmlite.binding import ExecutionEngine

    find, presses = ExecutionEngine._find_module_ptr, [signal.SIGINT]

    def press_and_find(*arguments):
        if presses:
            signal.raise_signal(presses.pop())
        return find(*arguments)

    monkeypatch.setattr(ExecutionEngine, "_find_module_ptr", press_and_find)
    double = numba.njit(lambda x: 2 * x)
    with pytest.raises(KeyboardInterrupt), interruptible():
        double(1)
    assert double(2) == 4
