"""Reading back what was drawn."""


def labelled(axes, start):
    """The one artist whose label begins so."""
    (artist,) = [a for a in (*axes.lines, *axes.collections) if a.get_label().startswith(start)]
    return artist


def points(axes, start):
    """x and y of the line with that label."""
    return labelled(axes, start).get_xydata().T
