"""Finite-element models in scikit-fem, independent of the exact solvers. Private to Batten."""
