"""Read by pytest before any test module, and so before NumPy."""

import os

# The matrices are small: BLAS threads only spin, and more than double the tests' processor time.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Readline gives it to pytest's workers, whose tables would then be as wide as the user's window.
os.environ.pop("COLUMNS", None)
