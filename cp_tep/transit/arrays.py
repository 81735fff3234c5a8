"""The types of the solver's arrays. Each shape stands where an array is declared."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]

START, END, PAID, DRIVEN = range(4)
"""The columns of a duty's times, in minutes: all that a roster needs to know of it."""
