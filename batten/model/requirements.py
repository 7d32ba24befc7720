"""What a design can be required to achieve: a record for each limit of `[design]`.

The search, the verdict, the tables, the JSON and the report all read these records, and name no
requirement that depends on the loom's speed.
"""

from dataclasses import dataclass
from operator import attrgetter
from typing import Literal, TypeVar

from batten.model.arrays import Floats
from batten.model.quantities import (
    FREQUENCY,
    LENGTH,
    LIFE,
    MICRONS,
    SHARE,
    STRESS,
    DisplayUnit,
    Quantity,
)

_Value = TypeVar("_Value", float, Floats)


@dataclass(frozen=True, kw_only=True)
class Criterion:
    """One kind of requirement.

    Attributes:
        direction: whether its value must be at "least" the limit, or at "most".
        headline_unit: in a report's verdict, if it is not the quantity's own.
        label, short: its name over a row, and over a narrow column.
        subject: ends the sentence "It fails on …".
        asked, missed: what the brief wants, and how a layout falls short. They may hold
            ``{limit}``, and the second also ``{value}`` and ``{speed}``.
        is_condition: whether it need only be met, so that a search seeks no reserve on it.
        measure: the dotted attribute of a `Response` that it limits, over the loom's speeds. The
            others limit frequencies.
        guide: the measure that a search follows in its place, if the reduced model does not give
            this one: "beat_up_deviation", "contact.force_spread" or "peak_stress". It must grow as
            this one gets worse. The search scales it to the true value, and the verdict uses that.
        ratio: the dotted method of a `Response` that takes the limit, and gives the share of it
            that is used; by default that is the measure over the limit. The reserve follows it.
        meaning: what that measure is. It ends the sentence "This is …".
        needs: what a case must have besides its drive: "contact", a "drawing" of the beam, or
            drawn "joints".
        set_by: the key of `[design]` that gives its limit, if that is not its own.
        json_key: under which a layout gives the measure's worst value.
    """

    direction: Literal["least", "most"]
    quantity: Quantity
    headline_unit: DisplayUnit | None = None
    label: str
    short: str = ""
    subject: str
    asked: str = ""
    missed: str
    is_condition: bool = False
    measure: str = ""
    guide: str = ""
    ratio: str = ""
    meaning: str = ""
    needs: Literal["contact", "drawing", "joints"] | None = None
    set_by: str = ""
    json_key: str = ""

    @property
    def headline(self) -> DisplayUnit:
        """The unit of a report's verdict."""
        return self.headline_unit or self.quantity.shown

    @property
    def is_of_stress(self) -> bool:
        """Whether it follows from the stresses, which are found only if they are needed."""
        return (self.guide or self.measure) in ("peak_stress", "life_hours")

    def of(self, response: object) -> float | None:
        """The size of its measure at one speed; None if the response has none."""
        *owners, name = self.measure.split(".")
        owner = attrgetter(".".join(owners))(response) if owners else response
        value = None if owner is None else getattr(owner, name)
        return value and abs(value)

    def utilisation(self, response: object, limit: float) -> float:
        """The share of a limit that a response uses. It fails above 1."""
        if self.ratio:
            return float(attrgetter(self.ratio)(response)(limit))
        return self.severity(self.of(response) or 0.0) / self.severity(limit)

    def severity(self, value: _Value) -> _Value:
        """A positive value, turned so that more is worse. Turning it again gives the value back."""
        return value if self.direction == "most" else 1 / (value + 1e-300)


CRITERIA = {
    "min_frequency": Criterion(
        direction="least",
        quantity=FREQUENCY,
        label="First frequency",
        subject="the first frequency",
        asked="a first frequency of at least {limit}",
        missed="the first frequency is {value}, below the required {limit}",
    ),
    "above_loom_speed": Criterion(
        direction="least",
        quantity=FREQUENCY,
        label="First frequency against the loom's speed",
        subject="the first frequency",
        missed="the first frequency, {value}, is below the loom's speed of {limit}",
        is_condition=True,
    ),
    "margin": Criterion(
        direction="least",
        quantity=SHARE,
        label="Margin from the harmonics",
        subject="the margin from the harmonics",
        asked="a margin of {limit} from the harmonics",
        missed="the mode at {hz:.5g} Hz {distance} harmonic {harmonic}",
        is_condition=True,
    ),
    "max_deviation": Criterion(
        direction="most",
        quantity=LENGTH,
        headline_unit=MICRONS,
        label="Deviation at beat-up",
        short="Deviation",
        subject="the reed's deviation",
        asked="a deviation of at most {limit}",
        missed="the reed deviates by {value}{speed}, above the limit of {limit}",
        measure="beat_up_deviation",
        meaning="how far the reed is from straight at beat-up",
        json_key="deviation_m",
    ),
    "bow": Criterion(
        direction="most",
        quantity=LENGTH,
        headline_unit=MICRONS,
        label="Bow of the pick",
        short="Bow",
        subject="the pick's bow",
        asked="a bow of at most {limit}",
        missed="the pick is bowed by {value}{speed}, above the limit of {limit}",
        measure="pick_bow",
        meaning="how far the pick is from straight",
        set_by="max_deviation",
        json_key="bow_m",
    ),
    "max_skew": Criterion(
        direction="most",
        quantity=LENGTH,
        headline_unit=MICRONS,
        label="Skew of the pick",
        short="Skew",
        subject="the pick's skew",
        asked="a skew of at most {limit}",
        missed="the pick is skewed by {value}{speed}, above the limit of {limit}",
        measure="pick_skew",
        meaning="how far one end of the pick is ahead of the other",
        json_key="skew_m",
    ),
    "max_unevenness": Criterion(
        direction="most",
        quantity=SHARE,
        label="Unevenness of beat-up",
        short="Unevenness",
        subject="the unevenness of beat-up",
        asked="an unevenness of at most {limit}",
        missed="the beat-up is uneven by {value}{speed}, above the limit of {limit}",
        measure="contact.force_spread",
        meaning="how much the beat-up force varies across the cloth",
        needs="contact",
        json_key="unevenness",
    ),
    "max_stress": Criterion(
        direction="most",
        quantity=STRESS,
        label="Nominal stress",
        short="Stress",
        subject="the nominal stress",
        asked="a stress of at most {limit}",
        missed="the stress reaches {value}{speed}, above the limit of {limit}",
        measure="peak_stress",
        meaning="the stress without the effect of notches and welds",
        needs="drawing",
        json_key="stress_pa",
    ),
    "min_life": Criterion(
        direction="least",
        quantity=LIFE,
        label="Fatigue life",
        short="Life",
        subject="the fatigue life",
        asked="a life of at least {limit}",
        missed="the fatigue life is {value}{speed}, below the required {limit}",
        measure="life_hours",
        ratio="life.utilisation",
        needs="joints",
        json_key="life_hours",
    ),
}
RUNNING = {key: criterion for key, criterion in CRITERIA.items() if criterion.measure}
"""Those that are judged over the loom's speeds."""
