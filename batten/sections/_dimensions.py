"""Checks on the dimensions of a shape."""

from batten.errors import InputError
from batten.model import checks, limits


def check_dimensions(shape: object, *keys: str) -> None:
    """Store each dimension as a positive float, and refuse proportions that no section has."""
    checks.fields(shape, checks.positive, *keys)
    sizes = {key: getattr(shape, key) for key in keys}
    thinnest, largest = min(keys, key=sizes.__getitem__), max(keys, key=sizes.__getitem__)
    if sizes[largest] > limits.SECTION_PROPORTION * sizes[thinnest]:
        raise InputError(
            f"{sizes[largest]:g} m is more than {limits.SECTION_PROPORTION:,} times {thinnest} = "
            f"{sizes[thinnest]:g} m; check the units of both, since a bare number is in metres",
            (largest,),
        )


def check_fits(shape: object, wall: str, count: int, within: str) -> None:
    """Refuse `count` walls that leave no gap within an overall dimension."""
    thickness, room = getattr(shape, wall), getattr(shape, within)
    if count * thickness >= room * (1 - 1 / limits.SECTION_PROPORTION):
        raise InputError(
            f"{thickness:g} m leaves no gap within {within} = {room:g} m; "
            f"give less than {room / count:g} m, or use a solid shape",
            (wall,),
        )
