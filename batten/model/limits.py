"""Limits on the size of a problem, far above real use, so that a slip is refused at once."""

FILE_BYTES = 5_000_000
QUANTITY_CHARACTERS = 100
"""One number with its unit."""
SEGMENTS = 10_000
ATTACHMENTS = 10_000
"""Blades, and separately fitted masses."""
DRAWN_BLADES, DRAWN_BLADES_RUNNING = 500, 150
"""In a case that a command solves; and in a response, whose memory grows as their square."""
POLYGON_POINTS = 1_000
SECTION_PROPORTION = 2_000
"""A section's largest dimension over its smallest."""
MODES = 1_000
ELEMENTS = 100_000
"""Finite elements, and the steps that the exact solver cuts a sley into."""
STEPS = 1_000_000
"""Shaft positions in one turn of a linkage."""
SMALLEST, LARGEST = 1e-30, 1e30
"""The magnitude of any finite, non-zero SI value."""
