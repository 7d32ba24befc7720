"""Motion and forces of planar linkages.

`structure` finds the Assur groups and `loops` writes their `equations`; `redundancy` first eases
any constraint that repeats others. `assembly` closes the loops at the start, `track` follows that
assembly round, and `mechanism` reads positions and their derivatives off the track. `cycle`,
`bobbin` and `fit` work on those, and so does `forces`, with `loading` and `reactions`.
"""
