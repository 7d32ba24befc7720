"""The scikit-fem model of a sley, independent of the exact solvers. Private to Batten."""
