"""The files that ``batten linkage`` saves."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from batten._cli.pictures import check_picture, save_picture
from batten._files.atomic import spare_inputs
from batten._files.csv.linkage import write_motion, write_tables
from batten._files.faults import FileError
from batten.results.linkage.assemblies import Assemblies
from batten.results.linkage.fit import PhaseFit
from batten.results.linkage.gap import AssemblyError
from batten.results.linkage.motion import Motion
from batten.results.table import Table


@dataclass(frozen=True)
class Files:
    """Where each thing is to be saved, if anywhere; checked before any work is done."""

    csv: Path | None
    tables: Path | None
    draw: Path | None
    plot: Path | None
    forces: Path | None
    bobbin: Path | None
    animate: Path | None
    inputs: Sequence[Path | None]

    def __post_init__(self) -> None:
        taken = list(self.inputs)
        for path in filter(None, (self.csv, self.tables, *self._stills, self.animate)):
            spare_inputs(path, *taken)
            taken.append(path)
        for still in self._stills:
            check_picture(still)
        if self.animate and self.animate.suffix.lower() != ".gif":
            raise FileError(self.animate, "an animation is saved as a GIF; end the name with .gif")

    @property
    def _stills(self) -> tuple[Path | None, ...]:
        return self.draw, self.plot, self.forces, self.bobbin

    @property
    def has_pictures(self) -> bool:
        """Whether any picture of a motion is wanted."""
        return any((*self._stills, self.animate))

    def save_numbers(self, motion: Motion, tables: Sequence[Table]) -> None:
        """Save the steps and the tables."""
        if self.csv:
            write_motion(self.csv, motion)
        if self.tables:
            write_tables(self.tables, tables)

    def save_pictures(self, motion: Motion, fit: PhaseFit | None) -> None:
        """Save the pictures of a motion."""
        from batten import plot

        save_picture(self.bobbin, lambda: plot.bobbin_profile(motion))
        save_picture(self.forces, lambda: plot.force_curves(motion.forces)[0])
        save_picture(
            self.plot, lambda: plot.phase_fit(fit) if fit else plot.motion_curves(motion)[0]
        )
        save_picture(self.draw, lambda: plot.linkage_positions(motion))
        if self.animate:
            plot.save_linkage_animation(motion, self.animate)

    def save_gap(self, error: AssemblyError) -> None:
        """Save the picture of a linkage that does not close."""
        if self.draw:
            from batten import plot

            save_picture(self.draw, lambda: plot.linkage_gap(error))

    def save_assemblies(self, found: Assemblies) -> None:
        """Save the list of assemblies and their picture."""
        if self.draw:
            from batten import plot

            save_picture(self.draw, lambda: plot.linkage_assemblies(found)[0])
        if self.tables:
            write_tables(self.tables, found.tables())
