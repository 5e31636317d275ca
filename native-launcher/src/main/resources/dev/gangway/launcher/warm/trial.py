"""Python's side of LoadTrial.java: it watches for what takes no system call."""

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType, FrameType
    from typing import Any, NoReturn

# TrialRules.MESSAGES
MESSAGES = 2**31 - 1

CLOCKS = {"time", "monotonic", "perf_counter", "process_time", "thread_time", "clock_gettime"}
CLOCKS |= {name + "_ns" for name in CLOCKS} | {"localtime", "gmtime", "strftime", "ctime", "asctime"}


def tell(text: str) -> None:
    try:
        os.write(MESSAGES, os.fsencode(text))
    except OSError:
        pass  # The daemon has read it from the call itself.


def stop(reason: str) -> "NoReturn":
    tell("stop " + reason)
    os._exit(0)


def watch_environment(patterns: "list[bytes]") -> None:
    names = set(patterns)
    prefixes = tuple(pattern[:-1] for pattern in patterns if pattern.endswith(b"*"))

    def guard(method: "Any") -> "Any":
        def guarded(self: object, name: "str | bytes", *rest: object) -> object:
            if (os.fsencode(name) in names or os.fsencode(name).startswith(prefixes)) and not is_wsgirefs_copy():
                stop("uses " + os.fsdecode(name))
            return method(self, name, *rest)

        return guarded

    def guard_whole(method: "Any") -> "Any":
        return lambda self: method(self) if is_wsgirefs_copy() else stop("reads the whole environment")

    kind = type(os.environ)
    for name in "__getitem__", "__setitem__", "__delitem__":
        setattr(kind, name, guard(getattr(kind, name)))
    for name in "__iter__", "__len__", "__repr__":
        setattr(kind, name, guard_whole(getattr(kind, name)))


def is_wsgirefs_copy() -> bool:
    """wsgiref, by which Flask and its like run as CGI, copies the environment as it loads. Each fork does that again."""
    frame: "FrameType | None" = sys._getframe()
    while frame and (frame.f_code.co_name, frame.f_globals.get("__name__")) != ("BaseHandler", "wsgiref.handlers"):
        frame = frame.f_back
    return frame is not None


def watch_call(frame: "FrameType", event: str, function: "Any") -> None:
    """Catches what takes no system call. What logging and random do as they load is done again in each fork."""
    if event != "c_call":
        return
    owner = function.__self__
    if function.__module__ == "time" and function.__name__ in CLOCKS:
        if not is_loading("logging", frame):
            stop("reads the clock")
    elif function.__name__ in ("now", "utcnow", "today") and isinstance(owner, type):
        stop("reads the clock")
    elif isinstance(owner, getattr(sys.modules.get("_random"), "Random", ())):
        if not any(is_loading("random", sys._getframe(depth)) for depth in range(2, 6)):
            stop("uses random numbers")


def is_loading(module: str, frame: "FrameType") -> bool:
    return frame.f_code.co_name == "<module>" and frame.f_globals.get("__name__") == module


class AnyName:
    def __contains__(self, name: str) -> bool:
        return True


def show_dependencies() -> None:
    """Has the daemon see what Python loaded as it started, and each name that an import looks for."""
    for module in list(sys.modules.values()):
        os.path.exists(getattr(module, "__file__", None) or "/")
    for folder in sys.path:
        if folder.endswith("-packages") and os.path.isdir(folder):
            os.listdir(folder)  # For .pth files.
    # With a listing, any new file beside the script would count as a change.
    finder = sys.modules["_frozen_importlib_external"].FileFinder
    finder._fill_cache = lambda self: setattr(self, "_path_cache", AnyName())
    sys.path_importer_cache.clear()
    sys.dont_write_bytecode = True


def run(parts: "list[tuple[int, CodeType]]", varying: "list[bytes]") -> "NoReturn":
    """Runs statements of the script, each given with its line."""
    show_dependencies()
    watch_environment(varying)
    sys.setprofile(watch_call)
    for line, part in parts:
        tell(f"point line {line}")
        try:
            exec(part, sys.modules["__main__"].__dict__)
        except BaseException as failure:
            stop("raises " + type(failure).__name__)
    tell("end")
    os._exit(0)
