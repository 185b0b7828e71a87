"""Runs actions in worker processes, so that one never waits for another and each can be stopped."""

import json
import subprocess
import sys
import threading
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from typing import Any

from studwise.app.actions import JOBS
from studwise.app.status import failed
from studwise.errors import Problem, refuse

MOST_TASKS = 8
_MOST_IDLE, _MOST_NOTICES = 2, 200
_Process = subprocess.Popen[str]
_DIED = "the calculation ended without a result; there may be too little memory"


class Task:
    def __init__(self, action: str, folder: Path, process: _Process) -> None:
        self.action, self.folder, self.process = action, folder, process
        self.status: dict[str, Any] = {"state": "running", "done": 0, "total": 0, "notices": []}
        """For the browser. It ends as done with a result, failed with problems, or cancelled."""
        self.ended: Future[None] = Future()
        self.is_cancelled = False

    def talk(self, values: dict[str, Any]) -> dict[str, Any]:
        """Send the request, follow its progress, and return how it ended."""
        assert self.process.stdin
        assert self.process.stdout
        with suppress(OSError, ValueError):
            request = json.dumps([self.action, values, str(self.folder)])
            print(request, file=self.process.stdin, flush=True)
            for message in map(json.loads, self.process.stdout):
                if "notice" in message:
                    notices = [*self.status["notices"], message["notice"]]
                    self.status = self.status | {"notices": notices[:_MOST_NOTICES]}
                elif "done" in message:
                    self.status = self.status | message
                else:
                    return dict(message)
        self.process.kill()
        self.process.wait()
        return failed(Problem(_DIED, ""))


class Workers:
    """One idle worker is always ready, or is getting ready."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._lock = folder, threading.Lock()
        self._idle, self._running = [self._new_process()], set[Task]()

    def _new_process(self) -> _Process:
        # With -P, no module is imported from the current folder, which holds the uploads.
        command = [sys.executable, "-P", "-m", "studwise.app.worker"]
        pipe = subprocess.PIPE
        return subprocess.Popen(
            command, stdin=pipe, stdout=pipe, cwd=self._folder, encoding="ascii"
        )

    def start(self, action: str, values: dict[str, Any], folder: Path) -> Task:
        with self._lock:
            if len(self._running) >= MOST_TASKS:
                cause = f"{MOST_TASKS} calculations are running already, which is the limit"
                raise refuse(cause, "wait for one of them, or cancel it")
            self._idle = [x for x in self._idle if x.poll() is None] or [self._new_process()]
            task = Task(action, folder, self._idle.pop(0))
            self._idle = self._idle or [self._new_process()]
            self._running.add(task)
        threading.Thread(target=self._run, args=[task, values], daemon=True).start()
        return task

    def _run(self, task: Task, values: dict[str, Any]) -> None:
        outcome = task.talk(values)
        with self._lock:
            self._running.remove(task)
            spent = task.is_cancelled or task.action in JOBS or task.process.poll() is not None
            # The worker that was used last has the most in its caches.
            self._idle[:0] = [] if spent else [task.process]
            surplus, self._idle = self._idle[_MOST_IDLE:], self._idle[:_MOST_IDLE]
        for process in [task.process, *surplus] if spent else surplus:
            _end(process)
        task.status = task.status | ({"state": "cancelled"} if task.is_cancelled else outcome)
        task.ended.set_result(None)

    def cancel(self, task: Task) -> None:
        """The processes that a worker has started end with it."""
        with self._lock:
            if task in self._running:
                task.is_cancelled = True
                task.process.kill()

    def close(self) -> None:
        for task in (running := list(self._running)):
            self.cancel(task)
        for task in running:
            task.ended.result()
        for process in self._idle:
            _end(process)


def _end(process: _Process) -> None:
    process.kill()
    with suppress(OSError), process:
        pass
