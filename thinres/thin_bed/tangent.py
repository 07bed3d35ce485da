"""The point about which the coupled solution is linearised.

A bed thinner than a few metres can change a trace only as its thickness squared. Plain
Gauss-Newton steps then go wrong in three ways, which the tangent corrects:

- At zero thickness the derivative vanishes and the bed seems unknowable. The tangent is taken no
  thinner than the bed's own uncertainty.
- Fitting noise costs less roughness in a thicker bed, so the joint maximum over all traces is too
  thick, by metres on a cube. A trace's own slight roughness is left out of the tangent.
- The smooth surfaces have the same bias. `Tangent.linearise` also returns the gradient that
  cancels it: that of the posterior's volume, in Laplace's approximation.
"""

import numpy as np

from thinres.arrays import TWO_WAY_MS_PER_S, Floats, Integers
from thinres.thin_bed.model import PARAMETER_COUNT, BedModel, Parameter, bed_time_ms

_DIFFERENCE_M = 1e-4


class Tangent:
    """Starts at ``point``, and never moves any parameter by more than its ``stride`` at once."""

    def __init__(self, model: BedModel, point: Floats, stride: Floats):
        self._model, self.point, self._stride = model, point, stride
        strength = np.abs(model.prior.reflections)
        self._centre = strength[1] / strength.sum()
        self._thinnest = np.full(len(point), stride[Parameter.THICKNESS] / 4)
        self._sensitivity = np.zeros((len(point), len(model.colour)), dtype=np.float32)
        self._limits = np.full((2, PARAMETER_COUNT), [[-np.inf], [np.inf]])
        self._limits[:, [Parameter.VELOCITY, Parameter.DENSITY]] = np.outer(
            [0.5, 2], model.prior.bed
        )
        self.move(point, self._thinnest, np.zeros(len(point)))

    def extend(self, nearest: Integers, delay_ms: Floats) -> None:
        """Pass to more traces, each copying its ``nearest`` present one, ``delay_ms`` later."""
        share = np.float32(len(self.point) / len(nearest))
        self.point, self._thinnest = self.point[nearest], self._thinnest[nearest]
        self.point[:, Parameter.TIME] += delay_ms
        self._sensitivity = share * self._sensitivity[nearest]

    def linearise(self, part: slice) -> tuple[Floats, Floats, Floats]:
        """Some traces' synthetics, their derivatives, and the gradient of log posterior volume."""
        point = self.point[part]
        predicted, jacobian = self._model.linearise(point)
        thicker = point.copy()
        thicker[:, Parameter.THICKNESS] += _DIFFERENCE_M
        change = self._model.linearise(thicker)[1] - jacobian
        return predicted, jacobian, change @ self._sensitivity[part, :, None] / -_DIFFERENCE_M

    def observe(self, part: slice, sensitivity: Floats) -> None:
        """Take the covariance of smooth thickness with each synthetic, over the noise variance.

        It counts half where the tangent is held at its thinnest, as an absent bed's thickness can
        stray only one way. It acts a step late, and would swing to and fro if it were taken whole.
        """
        held = (self._thinnest[part] / self.point[part, Parameter.THICKNESS]) ** 2
        counted = (1 - held[:, None] / 2) * sensitivity
        self._sensitivity[part] += 0.5 * (counted - self._sensitivity[part])

    def move(self, solution: Floats, thickness_sd: Floats, roughness: Floats) -> None:
        """Go towards a solution, keeping the best-known time: that of the reflections' centre."""
        point, change = self.point, solution - self.point
        lever, bed_time = self._centre - point[:, Parameter.PICK], bed_time_ms(point)
        stretch = TWO_WAY_MS_PER_S * change[:, Parameter.THICKNESS]
        stretch -= bed_time * change[:, Parameter.VELOCITY]
        stretch /= point[:, Parameter.VELOCITY]
        change[:, Parameter.TIME] += lever * stretch - bed_time * change[:, Parameter.PICK]
        slight = self._stride[Parameter.THICKNESS] / 5
        change[:, Parameter.THICKNESS] -= np.clip(roughness, -slight, slight)

        point[:, Parameter.TIME] += lever * bed_time
        point += np.clip(change, -self._stride, self._stride, out=change)
        np.clip(point, *self._limits, out=point)
        self._thinnest = np.sqrt(self._thinnest * thickness_sd)
        point[:, Parameter.THICKNESS] = np.maximum(point[:, Parameter.THICKNESS], self._thinnest)
        point[:, Parameter.TIME] -= (self._centre - point[:, Parameter.PICK]) * bed_time_ms(point)
