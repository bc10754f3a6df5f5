import contextlib

import pytest

from tests.faulty_s3 import NO_LOOK_UP, FaultyS3


@pytest.fixture
def s3(monkeypatch):
    for name, value in NO_LOOK_UP.items():
        monkeypatch.setenv(name, value)
    with contextlib.closing(FaultyS3()) as server:
        yield server
