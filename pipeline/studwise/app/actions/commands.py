"""The command that gives the same result as a view."""

import shlex
import subprocess
import sys


def command(*words: str) -> str:
    """Quoted for the shell of this computer."""
    join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    return join(["studwise", *words])
