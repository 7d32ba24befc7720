"""What a linkage case asks to have reported, in SI units."""

from dataclasses import KW_ONLY, dataclass

from batten.errors import InputError
from batten.model import checks
from batten.model.linkage import names as linkage_names

DERIVATIVES = "value", "velocity", "acceleration"


@dataclass(frozen=True)
class Reference:
    """Figures from elsewhere, to be shown beside an output's own at the shaft angle `at`, rad."""

    at: float
    _: KW_ONLY
    value: float | None = None
    velocity: float | None = None
    acceleration: float | None = None

    def __post_init__(self) -> None:
        checks.fields(self, checks.finite, "at")
        checks.given(self, checks.finite, *DERIVATIVES)


@dataclass(frozen=True)
class Output:
    """A length or an angle to follow through the cycle. Give `point`, `link` or `slider`.

    Attributes:
        point: follow this point's coordinate along `direction`, m.
        direction: rad; 0 gives x, which is the default, and π/2 gives y.
        mass: carried at the point, kg. Adds the peak inertia force to the results.
        link: follow this link's direction, rad.
        radius: m. Turns the link's angle into the length of an arc.
        slider: follow this slider's travel, m.
        from_start: count from the value at the shaft's start.
        reference: figures to compare with.
    """

    name: str
    _: KW_ONLY
    point: str | None = None
    direction: float | None = None
    mass: float | None = None
    link: str | None = None
    radius: float | None = None
    slider: str | None = None
    from_start: bool = False
    reference: Reference | None = None

    def __post_init__(self) -> None:
        checks.store(self, "name", linkage_names.name("name", self.name))
        checks.given(self, linkage_names.name, "point", "link", "slider")
        checks.given(self, linkage_names.angle, "direction")
        checks.given(self, checks.positive, "mass", "radius")
        if [self.point, self.link, self.slider].count(None) != 2:
            raise InputError("say what the output follows; give one of point, link and slider")
        for key, subject in (("direction", "point"), ("mass", "point"), ("radius", "link")):
            if getattr(self, key) is not None and getattr(self, subject) is None:
                raise InputError(
                    f"this applies only to the output of a {subject}; remove it", (key,)
                )
        checks.instance("reference", self.reference, Reference, optional=True)

    @property
    def is_angle(self) -> bool:
        """Whether the output is in radians, not metres."""
        return self.link is not None and self.radius is None


@dataclass(frozen=True)
class Bobbin:
    """A bobbin on which yarn, fed at a steady rate, is laid by an eye.

    Attributes:
        output: the name of the output that gives the eye's place along the bobbin.
        core_diameter: of the empty bobbin, m.
        diameter: that the same yarn would reach if it lay evenly, m.
        bands: into how many equal bands the stroke is cut.
    """

    output: str
    core_diameter: float
    diameter: float
    bands: int = 20

    def __post_init__(self) -> None:
        checks.store(self, "output", linkage_names.name("output", self.output))
        checks.fields(self, checks.positive, "core_diameter", "diameter")
        checks.store(self, "bands", checks.whole("bands", self.bands, 1, 1_000))
        if self.diameter <= self.core_diameter:
            raise InputError("this leaves no room for yarn; exceed core_diameter", ("diameter",))
