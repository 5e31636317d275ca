"""Python's side of LoadTrial.java: it watches for what takes no system call."""

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType, FrameType
    from typing import Any, Callable, NoReturn

# TrialRules.MESSAGES
MESSAGES = 2**31 - 1

# The functions of the time module that read the clock, each with the number of arguments at which it no longer does.
CLOCKS = {"localtime": 1, "gmtime": 1, "ctime": 1, "asctime": 1, "strftime": 2}
for _name in "time", "monotonic", "perf_counter", "process_time", "thread_time", "clock_gettime":
    CLOCKS[_name] = CLOCKS[_name + "_ns"] = sys.maxsize

allows_clock = allows_random = False


def tell(text: str) -> None:
    try:
        os.write(MESSAGES, os.fsencode(text))
    except OSError:
        pass  # The daemon has read it from the call itself.


def teller(text: str) -> "Callable[[], None]":
    return lambda: tell(text)


def stop(reason: str) -> "NoReturn":
    tell("stop " + reason)
    tell_place(stack())


def stack() -> "list[tuple[FrameType, int]]":
    """Each frame with its line, the innermost first."""
    frames = []
    frame: "FrameType | None" = sys._getframe()
    while frame:
        frames.append((frame, frame.f_lineno))
        frame = frame.f_back
    return frames


def tell_place(frames: "list[tuple[FrameType, int]]") -> "NoReturn":
    """Names the innermost line of the program, and the line of the module that is loading if that is another."""
    places = [
        (frame.f_code.co_name, f"{frame.f_code.co_filename} line {line}")
        for frame, line in frames
        if not frame.f_code.co_filename.startswith("<") and frame.f_globals.get("__name__") not in ("os", "_collections_abc")
    ]
    loading = [place for name, place in places if name == "<module>"]
    tell("at " + ", reached from ".join(dict.fromkeys([place for _, place in places[:1]] + loading[:1])))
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
    return any(
        (frame.f_code.co_name, frame.f_globals.get("__name__")) == ("BaseHandler", "wsgiref.handlers") for frame, _ in stack()
    )


class WatchedClock:
    """Stands in for a function of the time module. Like that, and unlike a Python function, it never becomes a method."""

    def __init__(self, function: "Any") -> None:
        self.function = self.__wrapped__ = function
        self.__name__ = function.__name__

    def __call__(self, *arguments: object) -> object:
        given = sum(argument is not None for argument in arguments)
        # Each fork renews the time that logging notes as it loads.
        if given < CLOCKS[self.__name__] and not is_loading("logging", sys._getframe(1)):
            stop("clock")
        return self.function(*arguments)


def watch_clock() -> None:
    import time

    for name in CLOCKS:
        setattr(time, name, WatchedClock(getattr(time, name)))


def watch_generator(module: "dict[str, Any]") -> None:
    """Stops any use of the random module's own generator. Each fork seeds that again, so even a fixed seed would be lost."""
    for name in "random", "getrandbits", "seed", "getstate", "setstate":
        module[name] = vars(module["_inst"])[name] = lambda *arguments, **keywords: stop("random")
    # Before Python 3.11 each SystemRandom, such as that of the secrets module, draws a seed that it never uses.
    module["SystemRandom"].__new__ = staticmethod(lambda kind, *arguments, **keywords: module["Random"].__new__(kind, 0))


def watch_call(frame: "FrameType", event: str, function: "Any") -> None:
    """Catches datetime's clock, whose functions cannot be replaced, and the loading of the random module."""
    if event == "c_call":
        if function.__name__ in ("now", "utcnow", "today") and isinstance(function.__self__, type) and not allows_clock:
            stop("clock")
    elif event in ("call", "return") and is_loading("random", frame) and not allows_random:
        tell("seeding" if event == "call" else "seeded")
        if "_inst" in frame.f_globals:
            watch_generator(frame.f_globals)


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


def run(script: "CodeType", varying: "list[bytes]", numbers: "dict[str, int]") -> "NoReturn":
    """Runs the script, which has been made to tell each point that it reaches."""
    global allows_clock, allows_random
    allows_clock, allows_random = bool(numbers["ALLOWS_CLOCK"]), bool(numbers["ALLOWS_RANDOM"])
    sys.modules["_signal"].signal(numbers["WHERE_SIGNAL"], lambda *_: tell_place(stack()))
    show_dependencies()
    watch_environment(varying)
    if not allows_clock:
        watch_clock()
    if not allows_random and "random" in sys.modules:
        watch_generator(vars(sys.modules["random"]))
    if not (allows_clock and allows_random):
        sys.setprofile(watch_call)
    try:
        exec(script, vars(sys.modules["__main__"]))
    except BaseException as failure:
        tell("stop raises " + type(failure).__name__)
        frames, link = [], failure.__traceback__
        while link:
            frames.append((link.tb_frame, link.tb_lineno))
            link = link.tb_next
        tell_place(frames[::-1])
    os._exit(0)
