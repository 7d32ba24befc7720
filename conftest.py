"""Read by pytest before any test module, and so before NumPy."""

import os

# The matrices are small: BLAS threads only spin, and more than double the tests' processor time.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
