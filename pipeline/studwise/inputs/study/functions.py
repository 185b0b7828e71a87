"""A Python function as a study's definition: how it is called, described and sent to workers."""

import dis
import hashlib
import inspect
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from studwise.arrays import Array
from studwise.errors import refuse

_ELEMENTWISE = "it gets NumPy arrays, and must compute each element by itself"


@dataclass(frozen=True)
class UserFunction:
    name: str
    """That of the definition."""
    function: FunctionType

    @property
    def parameters(self) -> tuple[str, ...]:
        return tuple(inspect.signature(self.function).parameters)

    @property
    def source(self) -> str:
        """Its text and a digest of all that it uses, such as a constant or another function."""
        digest = hashlib.sha256("\n".join(_described(self.function, set())).encode()).hexdigest()
        return f"{_text(self.function) or self.function.__name__}\n# {digest[:32]}"

    def __call__(self, *values: Array) -> Array:
        # Other rules read the same arrays, so the function gets views that it cannot change.
        views = [np.broadcast_to(x, x.shape) for x in values]
        try:
            result = np.asarray(self.function(**dict(zip(self.parameters, views, strict=True))))
            if result.dtype.kind not in "biuf":
                raise TypeError("it returned no numbers")
            return np.broadcast_to(result, np.broadcast_shapes(*(x.shape for x in values)))
        except Exception as error:
            cause = f"its function failed with {type(error).__name__}: {error}"
            raise refuse(cause, _ELEMENTWISE, self.name) from error

    def __reduce__(self) -> tuple[Any, ...]:
        """By value, since a worker may lack the user's module, or have another version of it."""
        import cloudpickle

        module = sys.modules.get(self.function.__module__)
        with ExitStack() as stack:
            if module and module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
            return _loaded, (self.name, cloudpickle.dumps(self.function))


def _loaded(name: str, pickled: bytes) -> UserFunction:
    import cloudpickle

    return UserFunction(name, cloudpickle.loads(pickled))


def user_function(name: str, function: Callable[..., Any]) -> UserFunction:
    if not isinstance(function, FunctionType):
        fix = "wrap it, like lambda kappa: numpy.tanh(kappa)"
        raise refuse("a definition takes a function that is written in Python", fix)
    return UserFunction(name, function)


def _text(function: FunctionType) -> str:
    """Python keeps no text of a function that was typed at its plain prompt."""
    try:
        return textwrap.dedent(inspect.getsource(function)).strip()
    except (OSError, TypeError):
        return ""


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    for instruction in dis.get_instructions(code):
        if isinstance(instruction.argval, CodeType):
            yield from _instructions(instruction.argval)
        else:
            yield instruction


def _described(value: Any, seen: set[FunctionType]) -> Iterator[str]:
    """Texts that change with anything that decides the results of ``value``.

    They come from the compiled code, since the file may have been edited after its import.
    """
    from dask.tokenize import tokenize

    if isinstance(value, ModuleType):
        yield value.__name__
    elif isinstance(value, set | frozenset):
        yield repr(sorted(map(repr, value)))
    elif not isinstance(value, FunctionType):
        yield tokenize(value)
    elif value not in seen:
        seen.add(value)
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        for used in (*cells, value.__defaults__, value.__kwdefaults__):
            yield from _described(used, seen)
        for instruction in _instructions(value.__code__):
            yield instruction.opname
            used = instruction.argval
            if instruction.opname == "LOAD_GLOBAL":
                used = value.__globals__.get(used, used)
            if isinstance(used, FunctionType) and _is_installed(used):
                used = f"{used.__module__}.{used.__qualname__}"
            yield from _described(used, seen)


def _is_installed(function: FunctionType) -> bool:
    return function.__code__.co_filename.startswith((sys.prefix, sys.base_prefix))
