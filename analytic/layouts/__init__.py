"""A reduced model of a sley, quick enough to be solved for thousands of blade layouts.

The beam, the rocking shaft and each kind of blade are solved once, apart. A layout joins their
lowest modes through the static flexibility of all the rest (MacNeal's residual flexibility).
It only guides a search: what is reported comes from the full solvers.
"""
