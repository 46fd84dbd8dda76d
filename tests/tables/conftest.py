import pytest

import copula_lab as cl


@pytest.fixture
def read(tmp_path):
    """``read(content, **options)`` saves text or bytes as a file and reads it."""

    def run(content, **options):
        path = tmp_path / "losses.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return cl.read_losses(path, **options)

    return run
