"""Ends a fork as Python ends a script, but for freeing the modules that were loaded before the fork.

Freeing them writes to every page that the fork shares with its interpreter, and takes nearly as long as loading them. It is
left out only if nothing could be lost: once the script's own globals are gone, no file is open and no other thread runs. The
finalizers of the objects that are left are then called in place, as the collector would call them before it freed any.
Otherwise Python ends as usual.
"""

import _weakref
import ctypes
import gc
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType
    from typing import Any

EXIT, EXIT_AT_ONCE, FCNTL = ctypes.pythonapi.exit, ctypes.pythonapi._exit, ctypes.pythonapi.fcntl
F_GETFD = 1
UNTRACK, TRACK = ctypes.pythonapi.PyObject_GC_UnTrack, ctypes.pythonapi.PyObject_GC_Track
FINALIZE = ctypes.pythonapi.PyObject_CallFinalizer
IO = sys.modules["_io"]
STREAMS = "stderr", "stdout", "__stderr__", "__stdout__"

is_loaded = must_free_modules = False

# Weak references to the objects with finalizers that were made before the fork. The collector no longer lists them.
shared: "list[Any]" = []


def freeze() -> None:
    """Hides what is loaded from the collector, but for the script's globals. Call it before the first fork."""
    global is_loaded, must_free_modules
    is_loaded = True
    gc.collect()
    for each in finalizable():
        if is_file(each) or not type(each).__weakrefoffset__:
            must_free_modules = True
        else:
            shared.append(_weakref.ref(each))
    gc.freeze()
    for call in UNTRACK, TRACK:
        call(ctypes.py_object(vars(sys.modules["__main__"])))


def finalizable() -> "list[Any]":
    """The objects that the collector sees and that may have something to do when they are freed."""
    objects = gc.get_objects()
    kinds = {kind for kind in set(map(type, objects)) if hasattr(kind, "__del__")} - {IO.BytesIO, IO.StringIO}
    if not kinds:
        return []
    flushed = set()
    for name in (*STREAMS, "stdin", "__stdin__"):
        stream = getattr(sys, name, None)
        while type(stream) in (IO.TextIOWrapper, IO.BufferedWriter, IO.BufferedReader, IO.FileIO):
            flushed.add(id(stream))
            stream = getattr(stream, "buffer", None) or getattr(stream, "raw", None)
    return [each for each in objects if type(each) in kinds and id(each) not in flushed and not is_closed(each)]


def is_file(thing: object) -> bool:
    """A file's layers lose data unless they are closed from the outside in, which only freeing them ensures."""
    return issubclass(type(thing), IO._IOBase)


def is_closed(thing: "Any") -> bool:
    return type(thing).__module__ == "_io" and thing.closed


def is_open(fd: int) -> bool:
    """Not by os, which would make an exception and its message for each that is closed."""
    return bool(FCNTL(fd, F_GETFD) >= 0)


def flush(*names: str) -> bool:
    """Returns whether all went well. Python reports a failure when it tries again."""
    done = True
    for name in names:
        try:
            stream = getattr(sys, name)
            if stream is not None and not getattr(stream, "closed", False):
                stream.flush()
        except Exception:
            done = False
    return done


def hide_own_frames(failure: BaseException) -> None:
    hook, frames = sys.excepthook, failure.__traceback__ and failure.__traceback__.tb_next

    def report(kind: "Any", value: "Any", _: object) -> None:
        sys.excepthook = hook
        hook(kind, value.with_traceback(frames), frames)

    sys.excepthook = report


def run(script: "CodeType") -> int:
    """Returns the exit status, or raises what Python is to report."""
    main = vars(sys.modules["__main__"])
    try:
        exec(script, main)
    except SystemExit as request:
        if request.code is None or (isinstance(request.code, int) and 0 <= request.code < 256):
            return request.code or 0
        raise
    except BaseException as failure:
        hide_own_frames(failure)
        raise
    finally:
        if not is_loaded:
            EXIT_AT_ONCE(1)  # This is still the interpreter, which must not run the script's atexit functions.
        flush("stderr", "stdout")
    main.pop("__file__", None)
    main.pop("__cached__", None)
    return 0


def has_nothing_open() -> bool:
    gc.collect()
    return flush(*STREAMS) and not any(map(is_open, range(3, 64)))


def finalize_in_place() -> bool:
    """Returns whether that leaves nothing to do. Python never calls a finalizer twice, so it can still take over."""
    pending = [each for each in (reference() for reference in shared) if each is not None] + finalizable()
    if not pending:
        return True
    if any(map(is_file, pending)) or len(sys._current_frames()) > 1:
        return False
    for each in pending:
        FINALIZE(ctypes.py_object(each))
    return has_nothing_open() and set(map(id, finalizable())) <= set(map(id, pending))


def leaves_nothing_undone() -> bool:
    """Does the first steps of Python's own ending, which can take over at any point."""
    for module, step in ("threading", "_shutdown"), ("atexit", "_run_exitfuncs"):
        if module in sys.modules:
            getattr(sys.modules[module], step)()
    if not flush("stdout", "stderr"):
        return False
    if not shared and has_nothing_open() and not finalizable():
        return True
    if not flush(*STREAMS):
        return False  # A first stream that the script has detached must not be put back before Python's last flush.
    for name in "stdin", "stdout", "stderr":
        setattr(sys, name, getattr(sys, f"__{name}__"))
    script = _weakref.ref(sys.modules.pop("__main__"))
    if has_nothing_open() and finalize_in_place():
        return True
    if survivor := script():
        sys.modules["__main__"] = survivor  # Python clears the globals only of the modules that it finds there.
    return False


def run_to_end(script: "CodeType") -> None:
    try:
        status = run(script)
        try:
            if not must_free_modules and leaves_nothing_undone():
                EXIT(status)
        except Exception:
            pass  # Before 3.10, _run_exitfuncs raises what it has already reported.
        sys.exit(status)
    finally:
        gc.unfreeze()
