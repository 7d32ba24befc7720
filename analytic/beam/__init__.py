"""The exact solver for a sley, by transfer matrices.

chain      a sley as a table of stations and the uniform spans between them
spans      each span type's equations and transfer matrix
minors     the compound-matrix algebra that keeps a product of transfer matrices accurate
sweep      one pass along the chain: the mode count and the frequency determinant
roots      the frequencies, from a first guess
spectrum   those kernels as Python functions
system     all steps' equations at once, as a banded matrix
shapes     mode shapes, by inverse iteration on it
harmonic   forced response, by solving it

`derivatives` gives the frequencies' rates of change from the shapes.
"""
