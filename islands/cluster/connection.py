"""Getting hold of Ray: the caller's own, a cluster at an address, or an embedded one on loopback."""

import atexit
import contextlib
import json
import logging
import os
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any
from urllib.parse import urlsplit

from decode.cache import cache_root
from islands.cluster import private
from islands.cluster.head import LOOPBACK_SETTINGS
from islands.model.errors import InputError, IslandsError, TryAgain

SMALLEST_STORE = 100 << 20
CONNECT_SECONDS = 5.0
HTTP2_GREETING = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"
HTTP2_SETTINGS_FRAME = b"\x04"
CLOSE_SECONDS = 1.5
PATIENT_SECONDS = 30.0

# Ray would otherwise take SIGTERM away from our handler, and print a stack trace for it.
DRIVER_SETTINGS = {"RAY_DISABLE_FAILURE_SIGNAL_HANDLER": "1"}
SET_BY_RAY = ("RAY_CLIENT_MODE", "PYTHONBREAKPOINT")
JOB_SETTINGS = "RAY_JOB_CONFIG_JSON_ENV_VAR"  # from `ray job submit`: they name files of that other cluster

_OURS = threading.Lock()  # a process has one connection to Ray; this is held while it is one of ours


def caller_has_ray() -> bool:
    """Whether this program has already started or joined Ray. It does not import Ray."""
    ray = sys.modules.get("ray")
    return ray is not None and not _OURS.locked() and ray.is_initialized()


def check_address(address: str) -> None:
    """Fail at once where Ray would retry for minutes."""
    if address == "auto" or caller_has_ray():
        return
    try:
        parts = urlsplit(address if "://" in address else f"//{address}")
        host, port = parts.hostname, parts.port
    except ValueError:
        host = port = None
    if not host or not port or parts.scheme:
        raise InputError(f"--address {address}: write the head node's HOST:PORT, or auto on a cluster's node")
    try:
        line = socket.create_connection((host, port), CONNECT_SECONDS)
    except (OSError, UnicodeError) as error:
        raise (InputError if isinstance(error, UnicodeError) else TryAgain)(
            f"--address {address}: nothing answers there ({error}); start the cluster, or mend the address"
        ) from error
    with line:
        if not os.environ.get("RAY_USE_TLS") and not _speaks_grpc(line):
            raise InputError(
                f"--address {address}: what answers there is not Ray's head; its port is usually 6379, "
                "and is not the dashboard's"
            )


def _speaks_grpc(line: socket.socket) -> bool:
    try:
        line.sendall(HTTP2_GREETING)
        return line.recv(4, socket.MSG_WAITALL)[3:] == HTTP2_SETTINGS_FRAME
    except OSError:
        return False


class Connection:
    """`open` takes seconds, so it may run in a thread of its own; `close` may be called at any moment."""

    def __init__(self, address: str | None, workers: int = 1, store_bytes: int = 0) -> None:
        self._borrowed = caller_has_ray()
        self.embedded = address is None and not self._borrowed
        self._address = address
        self._head = _start_head(workers, store_bytes) if self.embedded else None
        self._undo = contextlib.ExitStack()
        self._joining = threading.Lock()
        self._closed = self._abandoned = False

    def open(self) -> None:
        if self._borrowed:
            return
        with self._joining:
            if self._closed:
                return
            if not _OURS.acquire(blocking=False):
                raise IslandsError(
                    "another search in this process is using Ray; start Ray yourself to share it"
                )
            self._undo.callback(_OURS.release)
            self._undo.enter_context(_environment(DRIVER_SETTINGS, SET_BY_RAY))
            self._undo.callback(setattr, sys, "excepthook", sys.excepthook)
            import ray
        contact = self._await_head() if self._head else {"address": self._address}
        with self._joining, contextlib.ExitStack() as after:
            if self._closed:
                return
            after.callback(lambda: self._undo.close() if self._closed else None)
            if self.embedded:
                self._undo.enter_context(_on_loopback(str(contact["token"])))
            self._undo.enter_context(private.quiet_driver())
            self._undo.callback(self._leave, ray.shutdown)
            if threading.current_thread() is threading.main_thread():  # where Ray replaces this handler
                handler = signal.getsignal(signal.SIGTERM) or signal.SIG_DFL
                after.callback(signal.signal, signal.SIGTERM, handler)
            try:
                ray.init(contact["address"], logging_level=logging.ERROR, log_to_driver=False)
            except Exception as error:
                raise IslandsError(f"cannot join Ray at {contact['address']}: {error}") from error

    @property
    def is_lost(self) -> bool:
        """Whether the embedded Ray has died. Ray soon ends a process that goes on using it."""
        return self._head is not None and self._head.poll() is not None

    def abandon(self) -> None:
        """The head is lost, and Ray would wait minutes to say goodbye to it."""
        self._abandoned = True

    def close(self) -> None:
        self._closed = True
        # Joining cannot be broken off. Our own Ray is sure to answer soon, but another address is not.
        if self._joining.acquire(timeout=PATIENT_SECONDS if self.embedded else CLOSE_SECONDS):
            self._undo.close()
            self._joining.release()
        if self._head and self._head.stdin:
            self._head.stdin.close()
            try:
                self._head.wait(PATIENT_SECONDS)
            except subprocess.TimeoutExpired:
                self._head.kill()  # Ray's processes share its fate
                self._head.wait()

    def _leave(self, shutdown: Callable[[], None]) -> None:
        if self._abandoned:
            atexit.register(_exit_at_once)
        else:
            shutdown()

    def _await_head(self) -> dict[str, Any]:
        assert self._head and self._head.stdout
        with self._head.stdout as lines:
            line = next((line for line in lines if line.startswith(b"{")), None)
        contact = json.loads(line) if line else {"error": "its process ended"}
        if "error" in contact:
            raise IslandsError(f"Ray did not start: {contact['error']}")
        return contact


def _exit_at_once() -> None:
    """Without its head, Ray's own tidying at exit hangs or crashes. It too would end the process with 1."""
    try:
        sys.stdout.flush()
        sys.stderr.flush()
    finally:
        os._exit(1)


def _start_head(workers: int, store_bytes: int) -> subprocess.Popen[bytes]:
    """In a session of its own, so that Ctrl-C reaches only the caller, who still needs the islands."""
    arguments = [str(workers), str(max(store_bytes, SMALLEST_STORE))]
    # Its home is private, so it is told where the kernels' cache and the user's own packages are.
    inherited = {
        "ISLANDS_CACHE_DIR": str(cache_root().absolute()),
        "PYTHONPATH": os.pathsep.join(os.path.abspath(folder) for folder in sys.path),
    }
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "islands.cluster.head", *arguments],
        env={**os.environ, **inherited},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )


@contextlib.contextmanager
def _environment(settings: Mapping[str, str], also_restore: Sequence[str] = ()) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in (*settings, *also_restore)}
    os.environ.update(settings)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value


@contextlib.contextmanager
def _on_loopback(token: str) -> Iterator[None]:
    """Keep this process's side of Ray on loopback too."""
    with contextlib.ExitStack() as undo:
        undo.callback(private.reread_authentication)
        undo.enter_context(_environment({**LOOPBACK_SETTINGS, "RAY_AUTH_TOKEN": token}, [JOB_SETTINGS]))
        os.environ.pop(JOB_SETTINGS, None)
        with private.loopback_driver():
            yield
