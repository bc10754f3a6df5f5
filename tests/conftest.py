import pytest

from islands.engines.compilation import compile_kernels


@pytest.fixture(scope="session", autouse=True)
def _compiled_kernels():
    compile_kernels()
