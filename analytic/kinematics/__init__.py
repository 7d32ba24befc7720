"""Kinematics of planar linkages.

`structure` finds the Assur groups and `equations` writes their loops. `assembly` closes the
loops at the start, `track` follows that assembly round, and `mechanism` reads positions and their
derivatives off the track. `cycle`, `bobbin` and `fit` work on those.
"""
