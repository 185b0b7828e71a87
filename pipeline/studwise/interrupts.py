"""Ctrl-C.

Python raises ``KeyboardInterrupt`` between two of its own instructions, and some libraries
swallow it. ``interruptible`` makes sure that it arrives, so the code can tidy up. A command also
has ``end_in_time``, which ends the process if tidying up takes too long. That is as safe as a
kill: finished work is on the disk already.
"""

import _thread
import atexit
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import NoReturn, TypeVar

STATUS = 130
TIDY_SECONDS = 1.5
"""How long a command may take after Ctrl-C."""
WAIT_SECONDS = 0.5
"""How long a thread or a request that is under way is waited for after Ctrl-C."""
_POLL_SECONDS = 0.02
_Result = TypeVar("_Result")

_pressed: float | None = None
_last_actions: list[Callable[[], object]] = []


def pressed() -> bool:
    """Whether Ctrl-C was pressed in the ``interruptible`` block that is running."""
    return _pressed is not None


def _is_in_compiler(frame: FrameType | None) -> bool:
    """An exception in a callback from LLVM is dropped, and leaves Numba without its code."""
    while frame and not frame.f_globals.get("__name__", "").startswith("llvmlite.binding"):
        frame = frame.f_back
    return frame is not None


@contextmanager
def interruptible(once: bool = False) -> Iterator[None]:
    """Ctrl-C leaves the block as ``KeyboardInterrupt``. ``once`` ignores further presses.

    It does nothing in a thread, or where the program has its own handler for the signal.
    """
    global _pressed
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    postponed, earlier_hook = False, sys.unraisablehook

    def press_again() -> None:
        time.sleep(_POLL_SECONDS)
        if postponed:
            _thread.interrupt_main()

    def postpone() -> None:
        nonlocal postponed
        postponed = True
        _thread.start_new_thread(press_again, ())

    def handle(number: int, frame: FrameType | None) -> None:
        global _pressed
        nonlocal postponed
        if once and pressed() and not postponed:
            return
        _pressed, postponed = _pressed or time.monotonic(), False
        if not _is_in_compiler(frame):
            raise KeyboardInterrupt
        postpone()

    def on_swallowed(event: "sys.UnraisableHookArgs") -> None:
        if isinstance(event.exc_value, KeyboardInterrupt):
            if threading.current_thread() is threading.main_thread():
                postpone()
        elif not pressed():
            earlier_hook(event)

    try:
        signal.signal(signal.SIGINT, handle)
        sys.unraisablehook = on_swallowed
        yield
        if postponed:
            raise KeyboardInterrupt
    except Exception as error:
        # An import that is interrupted, for example, can end in an ImportError.
        if pressed():
            raise KeyboardInterrupt from error
        raise
    finally:
        postponed = False
        # With `once`, the process is about to end, and a further press would print a traceback.
        signal.signal(signal.SIGINT, signal.SIG_IGN if once else signal.default_int_handler)
        if not once:
            _pressed, sys.unraisablehook = None, earlier_hook


def end_in_time() -> None:
    """From now on, Ctrl-C ends this process soon, whatever its main thread is waiting for."""
    reader, writer = os.pipe()
    if os.name == "posix":
        os.set_blocking(writer, False)
    # The number of each signal is written to the pipe at once, even during a call into a library.
    signal.set_wakeup_fd(writer, warn_on_full_buffer=False)
    numbers = {signal.SIGINT}
    if sys.platform == "win32":
        # A program can send Ctrl-Break to one child, but Ctrl-C just to a whole console.
        numbers.add(signal.SIGBREAK)
        signal.signal(signal.SIGBREAK, lambda *_: signal.raise_signal(signal.SIGINT))

    def watch() -> None:
        while os.read(reader, 1)[0] not in numbers:
            pass
        time.sleep(TIDY_SECONDS)
        _end_now()

    def skip_shutdown() -> None:
        if pressed():
            _end_now()

    # `threading` does not count this thread, so workers are still forked. It holds no lock.
    _thread.start_new_thread(watch, ())
    # The first to be registered runs last. After it, `watch` could no longer act.
    atexit.register(skip_shutdown)


def _end_now() -> NoReturn:
    def flush() -> None:
        with suppress(OSError, ValueError, AttributeError):
            sys.stdout.flush()
            if sys.stderr.isatty() and os.name == "posix":
                # A progress bar hides the cursor.
                sys.stderr.write("\x1b[?25h")
            sys.stderr.flush()

    try:
        for action in _last_actions.copy():
            with suppress(Exception):
                action()
        # A pipe that nobody reads would block.
        (flusher := threading.Thread(target=flush, daemon=True)).start()
        flusher.join(0.1)
    finally:
        os._exit(STATUS)


@contextmanager
def before_forced_end(action: Callable[[], object]) -> Iterator[None]:
    """If ``end_in_time`` ends the process during the block, it first calls this in its thread."""
    _last_actions.append(action)
    try:
        yield
    finally:
        _last_actions.remove(action)


@contextmanager
def not_cut_short(seconds: float) -> Iterator[None]:
    """``end_in_time`` waits up to so much longer for the block to tidy up."""
    ended = threading.Event()
    with before_forced_end(lambda: ended.wait(seconds)):
        try:
            yield
        finally:
            ended.set()


@contextmanager
def hidden_from_children() -> Iterator[None]:
    """Processes that start in the block never get Ctrl-C. A terminal sends it to all of them."""
    if sys.platform == "win32":
        yield
        return
    earlier = signal.pthread_sigmask(signal.SIG_BLOCK, [])
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, earlier)


def call_blocking(call: Callable[[], _Result], on_given_up: Callable[[], None]) -> _Result:
    """For a call that may wait long without noticing Ctrl-C. It runs in a thread of its own.

    After Ctrl-C it gets a moment to end. Then it is given up, and goes on in the background.
    """
    results: list[_Result] = []
    errors: list[BaseException] = []
    ended, started = threading.Event(), time.monotonic()

    def run() -> None:
        try:
            results.append(call())
        except BaseException as error:
            errors.append(error)
        ended.set()

    try:
        (thread := threading.Thread(target=run, daemon=True)).start()
        while not ended.wait(_POLL_SECONDS):
            if (since := _pressed) and time.monotonic() > max(since, started) + WAIT_SECONDS:
                break
    except KeyboardInterrupt:
        if not ended.wait(WAIT_SECONDS):
            on_given_up()
        raise
    if not ended.is_set():
        on_given_up()
        # Any thread expects an OSError. The main one has had its KeyboardInterrupt.
        raise InterruptedError("given up after Ctrl-C")
    thread.join()
    if errors:
        raise errors.pop()
    return results[0]


class StoppableTasks:
    """Raises ``KeyboardInterrupt`` in the threads that run its tasks. Python has no such call."""

    def __init__(self) -> None:
        self._threads: set[int] = set()
        self._lock, self._stopped = threading.Lock(), False

    def run(self, task: Callable[[int], _Result], number: int) -> _Result:
        thread = threading.get_ident()
        try:
            with self._lock:
                if self._stopped:
                    raise KeyboardInterrupt
                self._threads.add(thread)
            return task(number)
        finally:
            with self._lock:
                self._threads.discard(thread)

    def stop(self) -> None:
        """A thread that is inside a library's call stops when that call returns."""
        self._stopped = True
        (stopper := threading.Thread(target=self._interrupt_all, daemon=True)).start()
        stopper.join(WAIT_SECONDS)

    def _interrupt_all(self) -> None:
        import ctypes

        interrupted: set[int] = set()
        while self._threads:
            with self._lock:
                frames = sys._current_frames()
                for thread in self._threads - interrupted:
                    if not _is_in_compiler(frames.get(thread)):
                        interrupted.add(thread)
                        exception = ctypes.py_object(KeyboardInterrupt)
                        ctypes.pythonapi.PyThreadState_SetAsyncExc(
                            ctypes.c_ulong(thread), exception
                        )
                # A thread that gets the exception while it leaves `run` is still listed.
                self._threads &= frames.keys()
            time.sleep(_POLL_SECONDS)
