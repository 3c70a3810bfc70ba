"""Array type names. Points and vectors are complex: east + i·north, or column + i·row on a grid."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Ints = NDArray[np.integer]
Bools = NDArray[np.bool_]
Points = NDArray[np.complexfloating]
Times = NDArray[np.datetime64]
