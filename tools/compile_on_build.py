"""Hatch's build hook: compiles the optimiser's kernels, so that the first search need not.

``HATCH_BUILD_NO_HOOKS=1`` skips it. A search compiles whatever is missing or does not fit its
computer, so a failure here is only a warning.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

NEEDED = ("filelock", "numba", "numpy", "ruamel.yaml", "xxhash")
"""What ``studwise.precompile`` imports. All the dependencies would take much longer to install."""


class CompileHook(BuildHookInterface):
    def dependencies(self):
        declared = self.metadata.config["project"]["dependencies"]
        return [entry for entry in declared if re.match(r"[\w.-]+", entry)[0] in NEEDED]

    def initialize(self, version, build_data):
        try:
            folder = self._compile()
            files = [path for path in folder.iterdir() if not path.name.startswith(".")]
        except (OSError, subprocess.SubprocessError) as error:
            self.app.display_warning(f"studwise will compile at its first search: {error}")
            return
        # An editable install reads the files where they are.
        if version != "editable":
            # A folder outside the package has the installation's name after a hyphen.
            target = f"studwise/compiled/machine_code/{folder.name.partition('-')[0]}"
            build_data["force_include"] |= {str(path): f"{target}/{path.name}" for path in files}

    def _compile(self):
        # pip isolates the build through PYTHONPATH, so its entries must stay.
        paths = filter(None, [str(Path(self.root, "pipeline")), os.environ.get("PYTHONPATH")])
        changes = {"PYTHONPATH": os.pathsep.join(paths), "NUMBA_CACHE_DIR": "", "PYTHONUTF8": "1"}
        command = [sys.executable, "-m", "studwise.precompile"]
        printed = subprocess.check_output(command, env=os.environ | changes, timeout=1800)
        return Path(printed.decode(errors="replace").strip().rpartition("\n")[2])
