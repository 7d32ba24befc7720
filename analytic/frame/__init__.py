"""The exact solver for a space frame, by transfer matrices.

spans      each member as uniform spans, and their equations of motion
runs       a taper's many spans, joined into a few
program    a frame as the list of operations that one sweep carries out
blocks     the small dense algebra of those operations
sweep      one pass over the frame: the mode count and the frequency determinant
spectrum   the frequencies, for Python callers
system     all steps' equations at once, as a sparse matrix, for `elimination`
shapes     mode shapes, by inverse iteration on it
static     deflections under load, by solving it
"""
