"""Writes a file whole or not at all."""

import contextlib
import errno
import os
import shutil
from collections.abc import Iterator, Mapping
from pathlib import Path

from islands.formats.locations import Uri, located
from islands.model.errors import InputError, IslandsError

_BAD_PATH = {errno.ENOENT, errno.ENOTDIR, errno.EISDIR, errno.EACCES, errno.EROFS, errno.ENAMETOOLONG}


def write_whole(path: str | os.PathLike[str], data: bytes) -> None:
    """A reader sees the old file or the new one, never a part, even after a crash."""
    if isinstance(place := located(path), Uri):
        from islands.formats.remote import upload

        upload(place.parent, {place.name: data})
    else:
        write_together({place: data})


def write_together(files: Mapping[Path, bytes]) -> None:
    """No file is replaced until all of them are safely on the disk."""
    drafts = {path: _draft_beside(_target(path)) for path in files}
    try:
        for path, data in files.items():
            with _explained(path):
                _write_draft(drafts[path], _target(path), data)
        for path, draft in drafts.items():
            with _explained(path):
                os.replace(draft, _target(path))
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """A new folder appears with all its files. In an existing one, other files are left alone."""
    if folder.is_dir():
        write_together({folder / name: data for name, data in files.items()})
        return
    draft = _draft_beside(folder)
    try:
        with _explained(folder):
            draft.mkdir()
            for name, data in files.items():
                _write_draft(draft / name, folder / name, data)
            os.replace(draft, folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _target(path: Path) -> Path:
    """Writing goes through a symbolic link, and leaves the link in place."""
    return Path(os.path.realpath(path))


def _draft_beside(path: Path) -> Path:
    return path.parent / f".islands-{os.urandom(6).hex()}.tmp"


def _write_draft(draft: Path, target: Path, data: bytes) -> None:
    with open(draft, "xb") as file:
        with contextlib.suppress(OSError):
            shutil.copymode(target, draft)
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


@contextlib.contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        kind = InputError if error.errno in _BAD_PATH else IslandsError
        raise kind(f"{path}: cannot be written ({error.strerror}); choose another place") from None


def is_same_file(first: str | os.PathLike[str], second: str | os.PathLike[str]) -> bool:
    if isinstance(first, Uri) or isinstance(second, Uri):
        return first == second
    try:
        return os.path.samefile(first, second)
    except OSError:
        return False
