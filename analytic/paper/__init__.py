"""The frequency equations of Tuvin and Maksimov, corrected and as transcribed.

They are a third route to the modes, and share nothing with the other two solvers.
Numbers in brackets are those of the paper's equations.

beam          a sley as the paper sees it: spans and joints
slips         the faults of the transcription, and the three spans that they belong to
forms         linear expressions in the unknown coefficients
waves         the solution inside one span, (5) and (13)
bending       the rows of (7)
torsion       the rows of (16)
elimination   determinants and solutions of sparse rows
equation      the determinants (8) and (17), in as many digits as they need
roots         every root of a corrected determinant
shapes        the coefficients of a mode, (9)
"""
