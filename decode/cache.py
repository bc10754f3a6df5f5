"""Where compiled kernels are kept between runs."""

import contextlib
import hashlib
import os
import platform
import shutil
import stat
import sys
import tempfile
from functools import cache
from importlib.metadata import version
from pathlib import Path

_KERNEL_PACKAGES = ("decode", "operators")


def cache_root() -> Path:
    """`$ISLANDS_CACHE_DIR`, else the user's cache folder, else a temporary one if that is read-only."""
    root = _preferred_root()
    return root if _usable(root) else _temporary_root()


@cache
def kernel_folder() -> Path:
    """The folder for this processor and these very sources: numba would miss a change in a callee's file."""
    digest = hashlib.sha256(f"{sys.version} {_processor()} {version('numba')}".encode())
    top = Path(__file__).resolve().parent.parent
    for package in _KERNEL_PACKAGES:
        for source in sorted((top / package).rglob("*.py")):
            # Numba also recompiles when a file's path or date changes, and that must be announced.
            digest.update(f"{source} {source.stat().st_mtime}".encode() + source.read_bytes())
    preferred = _preferred_root() / f"kernels-{digest.hexdigest()[:16]}"
    if _usable(preferred):
        return preferred
    spare = _temporary_root() / preferred.name
    if os.path.exists(preferred) and not spare.exists():
        _copy(preferred, spare)  # numba does not even read a cache that it cannot write
    return spare


def _processor() -> str:
    """What numba compiles for. It compiles again for any other."""
    from llvmlite import binding

    name, features = os.environ.get("NUMBA_CPU_NAME"), os.environ.get("NUMBA_CPU_FEATURES")
    if features is None and name != "generic":
        with contextlib.suppress(RuntimeError):  # LLVM cannot tell them on every system
            features = binding.get_host_cpu_features().flatten()
    return f"{platform.machine()} {name or binding.get_host_cpu_name()} {features}"


def _preferred_root() -> Path:
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    return Path(os.environ.get("ISLANDS_CACHE_DIR") or user_cache / "fjsp-islands").absolute()


def _usable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


def _copy(source: Path, target: Path) -> None:
    """Whole or not at all, since other processes may be doing the same."""
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch, contextlib.suppress(OSError):
        draft = Path(scratch) / target.name
        for file in filter(Path.is_file, source.rglob("*")):
            copy = draft / file.relative_to(source)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)
        draft.rename(target)


@cache
def _temporary_root() -> Path:
    """One for all of this user's processes, unless someone else could have planted code in it."""
    if not hasattr(os, "getuid"):  # on Windows, where each user has a temporary folder of their own
        return Path(tempfile.gettempdir()) / "fjsp-islands"
    root = Path(tempfile.gettempdir()) / f"fjsp-islands-{os.getuid()}"
    with contextlib.suppress(OSError):
        root.mkdir(mode=0o700, exist_ok=True)
        found = root.lstat()
        if found.st_uid == os.getuid() and stat.S_ISDIR(found.st_mode) and not found.st_mode & 0o077:
            return root
    return Path(tempfile.mkdtemp(prefix="fjsp-islands-"))
