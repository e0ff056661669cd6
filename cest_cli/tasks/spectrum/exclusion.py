"""A proof by bisection that a real root has no real eigenvector.

The equations G(x) = T x^(k-1) − λ x^[k-1] = 0 are homogeneous, so a solution may be scaled to have
its largest entry 1. Each face of that cube is cut into boxes. A box is ruled out by weights w for
which w·G at its centre exceeds all that Taylor's formula lets it change within the box.
"""

from collections.abc import Iterator

import numpy as np

from cest_cli.runtime.arrays import Flags, Floats
from cest_cli.runtime.progress import Progress
from cest_cli.tasks.spectrum.forms import Forms, solved, times

BATCH = 4096
PADDING = 1e-11
"""This share of the terms' sizes covers the rounding of λ, of the coefficients and of all sums."""
UNDERFLOW = 1e-290
SUSPECT = 2.0**-7
SMALLEST = 2.0**-30
"""A box that is left with this radius is a start for a vector. With that one, the proof fails."""
MOST_SUSPECTS = 64


class Exclusion:
    def __init__(self, forms: Forms, value: float) -> None:
        self._forms = forms.less(value)
        self._sizes = forms.majorant.less(-abs(value))
        faces = np.eye(forms.size)
        self._open = [(faces, 1 - faces)]
        """Each batch has the centres and the radii of its boxes, which doubles hold exactly."""

    @property
    def is_proved(self) -> bool:
        return not self._open

    def suspects(self, most_boxes: float, progress: Progress) -> Iterator[Floats]:
        """Rule boxes out, and yield the centres of small ones that resist."""
        suspect = SUSPECT
        while self._open and most_boxes > 0 and not progress.stopped:
            centres, radii = self._open.pop()
            most_boxes -= max(len(centres), MOST_SUSPECTS)
            is_open = ~self._are_ruled_out(centres, radii)
            centres, radii = centres[is_open], radii[is_open]
            if not len(centres):
                continue
            self._open += _halved(centres, radii)
            if radii.max() <= suspect:
                suspect /= 2
                yield centres[:: len(centres) // MOST_SUSPECTS + 1]
            if radii.max() <= SMALLEST:
                return

    @np.errstate(all="ignore")
    def _are_ruled_out(self, centres: Floats, radii: Floats) -> Flags:
        values, jacobians = self._forms.at(centres)
        near, slopes = self._forms.majorant.at(np.abs(centres))
        far = np.abs(centres) + radii
        curving = self._forms.majorant.at(far)[0] - near - times(slopes, radii)
        curving += PADDING * self._sizes.at(far)[0] + UNDERFLOW
        changes = jacobians * radii[:, None]
        is_out = (np.abs(values) > np.abs(changes).sum(axis=2) + curving).any(axis=1)

        # These weights nearly cancel the linear terms. Any weights would give a valid test.
        values, changes, curving = values[~is_out], changes[~is_out], curving[~is_out]
        spread = changes @ changes.swapaxes(1, 2) + curving[:, None] ** 2 * np.eye(centres.shape[1])
        weights = solved(spread, values)
        linear = np.abs(times(changes.swapaxes(1, 2), weights)).sum(axis=1)
        is_out[~is_out] = (weights * values - np.abs(weights) * curving).sum(axis=1) > linear
        return is_out


def _halved(centres: Floats, radii: Floats) -> list[tuple[Floats, Floats]]:
    shifts = np.eye(radii.shape[1])[radii.argmax(axis=1)] * radii / 2
    centres = np.vstack([centres - shifts, centres + shifts])
    radii = np.tile(radii - shifts, (2, 1))
    return [(centres[i : i + BATCH], radii[i : i + BATCH]) for i in range(0, len(centres), BATCH)]
