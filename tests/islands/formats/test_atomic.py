import errno
import os

import pytest

from islands.formats.atomic import write_folder, write_whole
from islands.model.errors import IslandsError


def test_a_full_disk_leaves_the_old_files_and_no_litter(tmp_path, monkeypatch):
    def no_space(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "plan.json").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", no_space)
    with pytest.raises(IslandsError, match="No space left"):
        write_whole(tmp_path / "plan.json", b"new")
    with pytest.raises(IslandsError, match="No space left"):
        write_folder(tmp_path / "tables", {"jobs.csv": b"new"})
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"plan.json": b"old"}


def test_replacing_keeps_links_and_permissions(tmp_path):
    real, link = tmp_path / "real.json", tmp_path / "link.json"
    real.write_bytes(b"old")
    real.chmod(0o640)
    link.symlink_to(real)
    write_whole(link, b"new")
    assert (link.is_symlink(), real.read_bytes(), real.stat().st_mode & 0o777) == (True, b"new", 0o640)
