"""Runs of the command line as real processes, in chunks small enough to be interrupted."""

import hashlib
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

from cases import HEA280

STUDY = f"""\
base: {HEA280.as_posix()}
axes:
  H: {{from: 2 m, to: 8 m, count: 30}}
  Lt_over_H: {{from: 0.05, to: 0.33, count: 20}}
  stud: [19x100 mm, 22x100 mm]
  N_Ed: {{from: 1 MN, to: 3 MN, count: 100}}
outputs: [beta_min, studs_detailed, kappa_strength]
"""
CHUNKS = 120
_MAIN = "import studwise.sweep.grid as g, studwise.__main__ as m; g.CHUNK_POINTS = 1000; m.main()"


def command(study, folder, *words):
    return list(map(str, [sys.executable, "-c", _MAIN, "run", study, "-o", folder, *words]))


def start(study, folder, *words, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    return subprocess.Popen(command(study, folder, *words), **pipes, **options)


def finish(process, status=0):
    try:
        out, err = process.communicate(timeout=180)
    finally:
        process.kill()
    assert process.returncode == status, err
    assert "Traceback" not in err or status == 0, err
    return out + err


def chunks_done(folder):
    log = folder / ".progress"
    return log.read_bytes().count(b"\n") if log.exists() else 0


def wait_until(condition, process=None, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert process is None or process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.002)


@contextmanager
def paused(run, folder, after):
    """Holds a run still once it has done some chunks, so that it cannot finish meanwhile."""
    wait_until(lambda: chunks_done(folder) >= after, run)
    run.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        run.send_signal(signal.SIGCONT)


def digest(folder):
    """Every file's name and content."""
    files = (path for path in folder.rglob("*") if path.is_file())
    return {str(p.relative_to(folder)): hashlib.sha256(p.read_bytes()).hexdigest() for p in files}
