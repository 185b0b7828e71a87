"""Describes all that a kernel's machine code depends on.

The description is made from the objects in memory, as Numba's code is. So it follows a constant or
a type into any file, and is right even if a file was edited after its import.
"""

import dis
import re
import sys
from functools import cache
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.dispatcher import Dispatcher
from numba.core.registry import cpu_target

from studwise.disk import hashed_name

_FORMAT = 1
"""Raise it when the content of the stored files changes."""
# A kernel does not depend on these. A job on a cluster often sets some. The private ones tell
# which other packages are installed, and the build has fewer of those.
_OTHER_SETTINGS = re.compile("^_|THREAD|CACHE|CUDA|COLOR")
# The versions in ``environment`` stand for the content of these packages.
_VERSIONED = ("builtins", "math", "numpy", "numba")
_PLAIN = (type(None), type(...), bool, int, float, complex, str, bytes, slice, np.generic)


def environment() -> tuple[object, ...]:
    """The versions, the processor with its features, and Numba's settings."""
    settings = {
        name: value
        for name, value in sorted(vars(numba.config).items())
        if name.isupper() and isinstance(value, _PLAIN) and not _OTHER_SETTINGS.search(name)
    }
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    return _FORMAT, versions, cpu_target.target_context.codegen().magic_tuple(), settings


def name_and_key(kernel: Dispatcher, arguments: tuple[Any, ...]) -> tuple[str, str]:
    """The name of a kernel's file, and the key that the file must have.

    A changed kernel keeps its name, so its new code replaces the old.
    """
    name = kernel.py_func.__module__, kernel.py_func.__qualname__, list(map(str, arguments))
    key = name, environment(), _value(kernel, {}), list(map(_argument, arguments))
    return hashed_name(name, 12), hashed_name(key, 64)


def _argument(numba_type: Any) -> object:
    """Numba's name for a named tuple leaves out the names of its fields."""
    if (items := getattr(numba_type, "types", None)) is None:
        return str(numba_type)
    named_tuple = getattr(numba_type, "instance_class", None)
    return _value(named_tuple, {}), list(map(_argument, items))


def _value(value: Any, seen: dict[FunctionType, int]) -> object:
    """``seen`` numbers the functions that are described already."""
    if isinstance(value, Dispatcher):
        return sorted(value.targetoptions.items()), _function(value.py_func, seen)
    if isinstance(value, _PLAIN):
        return type(value).__name__, repr(value)
    if isinstance(value, np.dtype):
        return repr(value), value.descr
    if isinstance(value, np.ndarray):
        return _value(value.dtype, seen), value.shape, value.strides, value.tobytes()
    if isinstance(value, tuple):
        return _value(type(value), seen), [_value(item, seen) for item in value]
    if isinstance(value, frozenset):
        return sorted(repr(_value(item, seen)) for item in value)
    if isinstance(value, CodeType):
        names = value.co_names, value.co_varnames, value.co_freevars, value.co_argcount
        return value.co_code, value.co_exceptiontable, names, _value(value.co_consts, seen)
    if isinstance(value, type) and hasattr(value, "_fields"):
        defaults = _value(value.__new__.__defaults__, seen)
        return value.__module__, value.__qualname__, value._fields, defaults
    if isinstance(value, ModuleType) and value.__name__.partition(".")[0] in _VERSIONED:
        return value.__name__
    if isinstance(value, type | BuiltinFunctionType) and value.__module__ in _VERSIONED:
        return value.__module__, value.__name__
    raise TypeError(f"a kernel cannot use {value!r}: its stored code would not follow a change")


def _function(function: FunctionType, seen: dict[FunctionType, int]) -> object:
    if function in seen:
        return seen[function]
    seen[function] = len(seen)
    names = sorted(_global_names(function.__code__))
    used = tuple((name, function.__globals__.get(name)) for name in names)
    closure = tuple(cell.cell_contents for cell in function.__closure__ or ())
    parts = function.__code__, function.__defaults__, closure, used
    return function.__module__, function.__qualname__, _value(parts, seen)


@cache
def _global_names(code: CodeType) -> set[str]:
    names = {step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL"}
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return names.union(*map(_global_names, inner))
