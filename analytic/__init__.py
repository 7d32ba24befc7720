"""Exact solvers: beams, the published frequency equations, and linkages. Private to Batten."""
