"""Settings shared by unit tests, doctests and notebooks."""

import os

from hypothesis import HealthCheck, settings

from copula_lab._progress import SILENCE_VARIABLE

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# Inherited by the notebook kernels: a progress line on a slow machine must not count as changed output.
os.environ[SILENCE_VARIABLE] = "1"
