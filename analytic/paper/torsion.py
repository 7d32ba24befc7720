"""The torsion equations (16), for any number of spans.

Each span has its own wave number, and each joint its polar inertia. With three spans the rows are
the paper's six, in its order: the torque at each of the four joints, then the twist across the
two inner ones.
"""

from collections.abc import Sequence

from batten.analytic.paper.beam import Beam, Number
from batten.analytic.paper.forms import Form, Row, balance, dynamic
from batten.analytic.paper.waves import Wave, derivatives_at_end, derivatives_at_start


def rows(beam: Beam, waves: Sequence[Wave], p2: Number) -> list[Row]:
    """All the conditions at the circular frequency √p2."""
    starts, ends = [], []
    for n, wave in enumerate(waves):
        columns = [2 * n + 1, 2 * n]  # B is the twist, and qA its gradient.
        starts.append(derivatives_at_start(columns))
        ends.append(derivatives_at_end(wave, columns))
    rigidity, last = [span.rigidity for span in beam.spans], len(beam.spans)
    c = [dynamic(joint.spring, joint.mass, p2) for joint in beam.joints]

    def torque(n: int, total: Form, twist: Form) -> Row:
        return balance(beam.joints[n].spring, "torque", "twist", n, total, twist)

    twist, gradient = starts[0]
    torques, twists = [torque(0, rigidity[0] * gradient - c[0] * twist, twist)], []
    for n in range(1, last):
        (twist, gradient), (next_twist, next_gradient) = ends[n - 1], starts[n]
        total = rigidity[n - 1] * gradient + c[n] * twist - rigidity[n] * next_gradient
        torques.append(torque(n, total, twist))
        twists.append(Row("continuity of twist", n, twist - next_twist))
    twist, gradient = ends[-1]
    torques.append(torque(last, rigidity[-1] * gradient + c[last] * twist, twist))
    return torques + twists
