"""Python's side of ForkServer.java, which describes the messages.

It runs the script with one call added, after its last import. That call returns only in each fork, which so runs the rest.
Annotations are quoted, and imports are few, because this is paid for by every program and must run on Python 3.8.
"""

import sys

if sys.hexversion < 0x3080000:
    sys.exit("it is Python " + sys.version.split()[0])

# With -c the working folder comes first, and a module of the script's could be taken for one of these.
SEARCHES_OWN_FOLDER = sys.path[:1] == [""]
if SEARCHES_OWN_FOLDER:
    del sys.path[0]
AT_START = set(sys.modules)
# From Python 3.13, -c itself imports linecache, after all that a script would find loaded.
if sys.hexversion >= 0x30D0000 and list(sys.modules)[-1] == "linecache":
    AT_START.remove("linecache")

import _ast
import _socket
import ctypes
import os

TRIAL: "dict[str, Any]" = {}
ENDING: "dict[str, Any]" = {}
exec(compile(os.environ.pop("GANGWAY_TRIAL"), "<warm>", "exec"), TRIAL)
exec(compile(os.environ.pop("GANGWAY_ENDING"), "<warm>", "exec"), ENDING)

# The script imports these afresh if it wants them.
for _name in set(sys.modules) - AT_START:
    del sys.modules[_name]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType
    from typing import Any, Callable

NUMBERS = {name: int(n) for name, n in (word.split("=") for word in os.environ.pop("GANGWAY_NUMBERS").split())}
LIBC = ctypes.PyDLL(None, use_errno=True)
PYTHON = ctypes.pythonapi
SYSCALL = LIBC.syscall
SYSCALL.restype = LIBC.getenv.restype = LIBC.malloc.restype = ctypes.c_long

SCRIPT = sys.argv[1]


def words(name: str, *arguments: "Any") -> "tuple[Any, ...]":
    return tuple(ctypes.c_long(a) if isinstance(a, int) else a for a in (NUMBERS[name], *arguments))


def call(name: str, *arguments: "Any") -> int:
    return int(SYSCALL(*words(name, *arguments)))


def receive(socket: "Any", size: int) -> "tuple[list[bytes], list[int]]":
    message, passed, _, _ = socket.recvmsg(size, 64)
    return message.split(b"\0"), memoryview(passed[0][2]).cast("i").tolist() if passed else []


def forker() -> "Callable[[], int]":
    """Returns a function like os.fork, but whose new process is the daemon's child. An error is a negative errno."""
    robust_list, size = ctypes.c_long(), ctypes.c_long()
    call("get_robust_list", 0, ctypes.byref(robust_list), ctypes.byref(size))
    thread_id = robust_list.value + NUMBERS["THREAD_ID_OFFSET"]
    if not robust_list or ctypes.c_int.from_address(thread_id).value != os.getpid():
        os.write(0, b"unfit")
        os._exit(0)
    clone = words("clone", NUMBERS["CLONE_FLAGS"], 0, 0, thread_id, thread_id)
    set_robust_list = words("set_robust_list", robust_list, size)

    def fork() -> int:
        PYTHON.PyOS_BeforeFork()
        pid: int = SYSCALL(*clone)
        if pid == 0:
            SYSCALL(*set_robust_list)
            PYTHON.PyOS_AfterFork_Child()
        else:
            PYTHON.PyOS_AfterFork_Parent()
        return pid if pid >= 0 else -ctypes.get_errno()

    return fork


def serve() -> "tuple[list[bytes], int]":
    """Returns an order and its channel: in a fork, or in this process if the order is to load.

    Each page that the loop writes to is copied again after every fork, so all that can be is done before it.
    """
    files = [(fd, os.lseek(fd, 0, os.SEEK_CUR)) for fd in range(3, 1024) if ENDING["is_open"](fd)]
    fork = forker()
    stdin = _socket.socket(_socket.AF_UNIX, _socket.SOCK_SEQPACKET, 0, 0)
    stdin.setblocking(True)  # The script may have set a default timeout.
    stdin.send(b"ready")
    try:
        while True:
            order, passed = receive(stdin, 64)
            if not order[0]:
                os._exit(0)
            if order[0] == b"load":
                return order, 0
            pid = fork()
            if pid == 0:
                os.dup2(passed[0], 0)  # So that the same socket object serves.
                return detach(stdin, int(order[1]), files), passed[0]
            if pid < 0:
                error = b"%d" % pid
                call("write", passed[0], error, len(error))
            os.close(passed[0])
    finally:
        stdin.detach()


def detach(channel: "Any", size: int, files: "list[tuple[int, int]]") -> "list[bytes]":
    """Takes on the fork's own pipes, positions in files and sandbox."""
    try:
        channel.send(b"%d" % os.getpid())
        order, passed = receive(channel, size)
        for target in range(3):
            os.dup2(passed[target], target)
        for fd, position in files:
            own = os.open(f"/proc/self/fd/{fd}", os.O_RDONLY)
            os.lseek(own, position, os.SEEK_SET)
            os.dup2(own, fd, os.get_inheritable(fd))
            os.close(own)
        for ruleset in passed[3:]:
            if call("landlock_restrict_self", ruleset, 0) < 0:
                raise OSError(ctypes.get_errno(), "the sandbox cannot be entered")
        for fd in passed:
            os.close(fd)
        return order
    except BaseException as failure:
        os.write(2, f"[it cannot be started warm: {failure!r}]\n".encode())
        os._exit(127)


def become_script() -> "list[Any]":
    """Leaves things as `python3 SCRIPT` does, and returns its statements, with one module to an import."""
    del sys.argv[0]
    if hasattr(sys, "orig_argv"):
        del sys.orig_argv[-3:-1]
    if SEARCHES_OWN_FOLDER:
        sys.path.insert(0, os.path.dirname(os.path.realpath(SCRIPT)))
    loader = sys.modules["_frozen_importlib_external"].SourceFileLoader("__main__", SCRIPT)
    # The frame of -c holds the first __main__'s globals, so they could not be freed as the script ends.
    main = type(sys)("__main__")
    vars(main).update(vars(sys.modules["__main__"]), __file__=SCRIPT, __loader__=loader)
    if sys.hexversion < 0x30F0000:
        vars(main)["__cached__"] = None
    sys.modules["__main__"] = main
    with open(SCRIPT, "rb") as source:
        tree: "Any" = compile(source.read(), SCRIPT, "exec", _ast.PyCF_ONLY_AST, True)
    statements = []
    for node in tree.body:
        if isinstance(node, _ast.Import):
            statements += [_ast.Import(**{**vars(node), "names": [name]}) for name in node.names]
        else:
            statements.append(node)
    return statements


def compile_with(statements: "list[Any]", calls: "dict[int, Callable[[], object]]") -> "CodeType":
    """Compiles the script whole, with each of these functions called before the statement that has its index.

    The functions become constants of the code, so the script has no name for them.
    """
    body = list(statements)
    constants = {}
    for at in sorted(calls, reverse=True):
        line = statements[at].lineno if at < len(statements) else 1
        place: "Any" = {"lineno": line, "end_lineno": line, "col_offset": 0, "end_col_offset": 0}
        stand_in = f"\0Gangway's call {at}"
        constants[stand_in] = calls[at]
        function = _ast.Attribute(_ast.Constant(stand_in, **place), "__call__", _ast.Load(), **place)
        body.insert(at, _ast.Expr(_ast.Call(function, [], [], **place), **place))
    code: "CodeType" = compile(_ast.Module(body, []), SCRIPT, "exec", 0, True)
    return code.replace(co_consts=tuple(constants.get(each, each) if type(each) is str else each for each in code.co_consts))


def points(statements: "list[Any]") -> range:
    """The indexes of the statements before which the script can be paused: from its preamble to past its last import."""
    first = 0
    if statements and isinstance(statements[0], _ast.Expr) and isinstance(statements[0].value, _ast.Constant):
        first = 1
    while first < len(statements) and getattr(statements[first], "module", None) == "__future__":
        first += 1
    return range(first, max([first, *(at + 1 for at, node in enumerate(statements) if is_import(node))]) + 1)


def is_import(node: "Any") -> bool:
    return isinstance(node, (_ast.Import, _ast.ImportFrom)) or (
        isinstance(node, _ast.Try) and all(map(is_import, node.body[:1]))
    )


def trial(statements: "list[Any]", channel: int, program: bytes, varying: "list[bytes]") -> None:
    *earlier, last = points(statements)
    calls = {at: TRIAL["teller"](f"point line {statements[at].lineno}") for at in earlier}
    script = compile_with(statements, {**calls, last: TRIAL["teller"]("end")})
    code = ctypes.create_string_buffer(bytes.fromhex(program.decode()))
    call("prctl", NUMBERS["PR_SET_NO_NEW_PRIVS"], 1, 0, 0, 0)
    socket = _socket.socket(_socket.AF_UNIX, _socket.SOCK_SEQPACKET, 0, channel)
    header = (ctypes.c_long * 2)(len(program) // 16, ctypes.addressof(code))
    listener = call("seccomp", 1, NUMBERS["SECCOMP_FILTER_FLAG_NEW_LISTENER"], header)
    if listener < 0:
        socket.send(os.strerror(ctypes.get_errno()).encode())
        os._exit(0)
    socket.sendmsg([b"listener"], [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, listener.to_bytes(4, sys.byteorder))])
    socket.close()
    os.close(listener)
    TRIAL["run"](script, varying, NUMBERS)


def reserve_temporary() -> "Any":
    """SQLite keeps what getenv gave it for TMPDIR as it loaded. This is that memory, with room for a fork's own."""
    if b"TMPDIR" not in os.environb:
        return b""
    padded = os.environb[b"TMPDIR"] + b"/" * 32
    os.putenv(b"TMPDIR", padded)
    return (ctypes.c_char * len(padded)).from_address(LIBC.getenv(b"TMPDIR"))


def refresh(variables: "list[bytes]", temporary: "Any") -> None:
    for variable in variables:
        name, _, value = variable.partition(b"=")
        os.environb[name] = value
    if len(temporary) > len(os.environb.get(b"TMPDIR", b"")):
        temporary.value = os.environb.get(b"TMPDIR", b"")
    logging: "Any" = sys.modules.get("logging")
    if hasattr(logging, "_startTime"):
        logging._startTime = logging.time.time_ns() if isinstance(logging._startTime, int) else logging.time.time()
    wsgi: "Any" = sys.modules.get("wsgiref.handlers")
    if hasattr(wsgi, "read_environ"):
        wsgi.BaseHandler.os_environ = wsgi.read_environ()
    threading: "Any" = sys.modules.get("threading")
    if hasattr(threading, "main_thread"):
        threading.main_thread()._set_native_id()


def fill_gaps() -> None:
    """Uses up malloc's small free blocks, which lie all over the heap: a fork would copy a page for each that it took."""
    for size in range(512, 0, -16):
        adjacent_bytes = last = 0
        for _ in range(4096):
            address = LIBC.malloc(size)
            adjacent_bytes = adjacent_bytes + size if abs(address - last) <= 2 * size else 0
            last = address
            if adjacent_bytes > 3072:
                break


def pause(temporary: "Any") -> None:
    """Returns in each fork that is to answer a request."""
    ENDING["freeze"]()
    fill_gaps()
    order, channel = serve()
    os.close(channel)
    refresh(order[1:], temporary)


def prepare() -> "CodeType":
    """Returns the script, with a pause at the point that the daemon has chosen."""
    statements = become_script()
    order, channel = serve()
    if order[0] == b"trial":
        trial(statements, channel, order[1], order[2:])
    temporary = reserve_temporary()
    return compile_with(statements, {points(statements)[int(order[1])]: lambda: pause(temporary)})


ENDING["run_to_end"](prepare())
