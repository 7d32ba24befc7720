"""Damped modes, from the finite-element model."""
