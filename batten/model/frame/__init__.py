"""A sley as a space frame: plain data that the exact solver and finite elements both read.

x runs along the beam from its left end, y forward and z up, both from the shear-centre axis. A
member has seven freedoms in its own axes: three translations of its shear centre, three
right-handed rotations, and its warping, which is the rate of twist. So the twist θ of the plane
model, which takes the reed forward, is minus the rotation about x.
"""
