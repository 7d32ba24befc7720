"""The joints that a spatial sley's frame is built with."""

from batten.model.frame.build import JointOf
from batten.model.sley import Sley


def joints_of(sley: Sley) -> JointOf | None:
    """What gives each drawn blade's joint; None if they are rigid."""
    return None
