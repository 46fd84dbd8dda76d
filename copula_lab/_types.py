"""Type aliases used across the library."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
#: A float for one input, an array for an array of inputs.
Values: TypeAlias = Any
#: Anything ``numpy.random.default_rng`` accepts.
Seed: TypeAlias = int | np.random.Generator | None
#: A function of the risks: shape ``(..., n)`` in, ``(...)`` out.
PsiFunction: TypeAlias = Callable[[Array], Any]
