"""The surfaces of a sley that moves in its modes, for the 3D view and for export.

Points are (x, y, z) in metres: x along the beam from its left end, y forward in the beat-up
direction, and z up towards the reed, both from the shear-centre axis.
"""
