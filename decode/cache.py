"""Where compiled kernels are kept between runs."""

import hashlib
import os
import platform
import sys
import tempfile
from functools import cache
from importlib.metadata import version
from pathlib import Path

_KERNEL_PACKAGES = ("decode", "operators")


def cache_root() -> Path:
    """`$ISLANDS_CACHE_DIR`, else the user's cache folder, else a temporary one if that is read-only."""
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    root = Path(os.environ.get("ISLANDS_CACHE_DIR") or user_cache / "fjsp-islands").absolute()
    return root if _usable(root) else _temporary_root()


@cache
def kernel_folder() -> Path:
    """The folder for these very sources: numba alone would miss a change in a callee's file."""
    digest = hashlib.sha256(f"{sys.version} {platform.machine()} {version('numba')}".encode())
    top = Path(__file__).resolve().parent.parent
    for package in _KERNEL_PACKAGES:
        for source in sorted((top / package).rglob("*.py")):
            # Numba also recompiles when a file's path or date changes, and that must be announced.
            digest.update(f"{source} {source.stat().st_mtime}".encode() + source.read_bytes())
    return cache_root() / f"kernels-{digest.hexdigest()[:16]}"


def _usable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


@cache
def _temporary_root() -> Path:
    # A new private folder: a predictable name in a shared one would let others plant code.
    return Path(tempfile.mkdtemp(prefix="fjsp-islands-"))
