"""A drawn sley as a three-dimensional elastic solid, in quadratic finite elements.

The axes are the space frame's. Each part is a prism along x, so one mesh of the (forward, up)
plane, the plan, is swept through layers, and each layer keeps the cells that hold metal.
"""
