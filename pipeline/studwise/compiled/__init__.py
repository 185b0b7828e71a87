"""Compiles the optimiser's inner loops with Numba, and keeps the machine code.

Numba's own cache is not used. It sees no change outside a function's file, does not verify its
files, ignores a read-only folder, and can search for a writable one for ever on Windows.

- ``keys``: all that the machine code depends on.
- ``store``: the files, their folders and their lock.
- ``notices``: tells the user why they wait.
"""

import itertools
import pickle
import secrets
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.bytecode import FunctionIdentity
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.serialize import dumps
from numba.core.sigutils import normalize_signature

from studwise.compiled import keys, notices, store

_F = TypeVar("_F", bound=Callable[..., Any])


def kernel(function: _F) -> _F:
    """Compile a function at its first call, unless its machine code is stored.

    It may use other kernels, NumPy, ``math``, constants and named tuples.
    """
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    options = {"nopython": True, "error_model": "numpy", "nogil": True, "no_cfunc_wrapper": True}
    return cast(_F, _Kernel(function, targetoptions=options))


class _Kernel(CPUDispatcher):
    def compile(self, sig: Any) -> Any:
        """Numba calls this for each new set of argument types, also from another kernel."""
        arguments = tuple(normalize_signature(sig)[0])
        with global_compiler_lock:
            if arguments not in self.overloads:
                self._load_or_compile(arguments)
            return cast(Any, self.overloads[arguments]).entry_point

    def _load_or_compile(self, arguments: tuple[Any, ...]) -> None:
        name, key = keys.name_and_key(self, arguments)
        if self._load(name, key):
            return
        with store.turn_to_compile(self.py_func.__module__.rpartition(".")[0]):
            # Another process may have compiled it meanwhile.
            if self._load(name, key):
                return
            notices.tell(notices.COMPILING)
            # Numba tells functions of one name apart by a counter. Code from several processes
            # is linked together, so they must not count alike.
            FunctionIdentity._unique_ids = itertools.count(secrets.randbits(48))
            super().compile(arguments)
            if not self._save(name, key, self.overloads[arguments]):
                notices.tell(notices.NOT_STORED)

    def _load(self, name: str, key: str) -> bool:
        if (data := store.read(name, key)) is None:
            return False
        self.targetctx.refresh()
        try:
            result = CompileResult._rebuild(self.targetctx, *pickle.loads(data))
        except Exception:
            # Whatever is wrong with stored code, compiling gives the right answer.
            return False
        self.targetctx.insert_user_function(result.entry_point, result.fndesc, [result.library])
        self.add_overload(result)
        return True

    def _save(self, name: str, key: str, result: Any) -> bool:
        # Code that holds an address is valid in this process only.
        if not result.library.has_dynamic_globals:
            with suppress(Exception):
                return store.write(name, key, dumps(result._reduce()))
        return False
