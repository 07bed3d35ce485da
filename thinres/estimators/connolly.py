"""Net pay from band-limited impedance (Connolly, 2007), with Connolly and Kemper's uncertainty."""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
from scipy import ndimage

from thinres.arrays import Floats
from thinres.estimators.detuning import SCALE_DOUBT, Scalar, scale_to_wells, self_calibrate
from thinres.estimators.evidence import Evidence, MapSpecification, leave_each_out
from thinres.seismic.probe import Measurements
from thinres.seismic.quality import Quality

TABLE_SHAPE = (32, 21)
DOUBTFUL = Quality.NO_CROSSING | Quality.TOO_THICK | Quality.WRONG_SIGN
DOUBTFUL_WIDENING = 1.25


@dataclass(frozen=True, eq=False)
class Table:
    """A mean over pseudo-wells, against apparent thickness (rows) and seismic net-to-gross."""

    greatest_ms: float
    values: Floats

    @classmethod
    def of(cls, apparent_ms: Floats, seismic_net_to_gross: Floats, values: Floats) -> "Table":
        """Average in narrow bins; an empty bin borrows from ever wider surroundings."""
        empty = cls(float(np.percentile(apparent_ms, 99.9)), np.zeros(TABLE_SHAPE))
        cells = np.rint(empty._position(apparent_ms, seismic_net_to_gross)).astype(int)
        flat = np.ravel_multi_index(tuple(cells), TABLE_SHAPE)
        total, count = (
            np.bincount(flat, weights, np.prod(TABLE_SHAPE)).reshape(TABLE_SHAPE)
            for weights in (values, np.ones(len(values)))
        )
        mean = np.full(TABLE_SHAPE, values.mean())
        for width in (6.0, 2.0, 0.7):
            mean = (ndimage.gaussian_filter(total, width) + 2 * mean) / (
                ndimage.gaussian_filter(count, width) + 2
            )
        return replace(empty, values=mean)

    def _position(self, apparent_ms: Floats, seismic_net_to_gross: Floats) -> Floats:
        shares = np.clip([apparent_ms / self.greatest_ms, seismic_net_to_gross], 0, 1)
        return shares * (np.array(self.values.shape)[:, None] - 1)

    def __call__(self, apparent_ms: Floats, seismic_net_to_gross: Floats) -> Floats:
        position = self._position(apparent_ms, seismic_net_to_gross)
        return ndimage.map_coordinates(self.values, position, order=1, mode="nearest")


@dataclass(frozen=True, eq=False)
class Connolly:
    """Net = factor x scalar(apparent thickness) x mean impedance x apparent thickness.

    Attributes
    ----------
    factor, factor_sd
        The calibration to wells, and its relative standard deviation.
    pseudo_factor
        The same calibration to the pseudo-wells, which the wells' factor is expected to be near.
    variance
        Of the error in seismic net-to-gross.
    gross_m, net_to_gross_variance
        The pseudo-wells' true gross, and the variance of the error in true net-to-gross.
    """

    NAME: ClassVar[str] = "connolly"
    MAPS: ClassVar[dict[str, MapSpecification]] = {
        "connolly_net_pay": MapSpecification("m", "Net pay by Connolly's method"),
        "connolly_net_pay_sd": MapSpecification("m", "Standard deviation of Connolly's net pay"),
        "seismic_net_to_gross": MapSpecification("1", "Net over apparent thickness"),
        "seismic_net_to_gross_sd": MapSpecification(
            "1", "Standard deviation of seismic net-to-gross"
        ),
        "connolly_net_to_gross": MapSpecification(
            "1", "Connolly's net pay over the pseudo-wells' true gross"
        ),
        "connolly_net_to_gross_sd": MapSpecification(
            "1", "Standard deviation of Connolly's net-to-gross"
        ),
        "connolly_gross": MapSpecification("m", "Mean true gross of like pseudo-wells"),
    }

    scalar: Scalar
    metres_per_ms: float
    factor: float
    factor_sd: float
    pseudo_factor: float
    self_calibrated: bool
    variance: Table
    gross_m: Table
    net_to_gross_variance: Table

    @classmethod
    def fit(cls, evidence: Evidence) -> Self:
        wedge, pseudo, speed = evidence.wedge, evidence.pseudo, evidence.metres_per_ms
        scalar = Scalar.from_wedge(
            wedge.net_m / speed,
            wedge.measured.apparent_thickness_ms,
            wedge.measured.mean_impedance,
            evidence.choices.linear_scalar,
        )
        apparent = pseudo.measured.apparent_thickness_ms
        raw = scalar.net_ms(apparent, pseudo.measured.mean_impedance)
        factor = float(pseudo.net_m.sum() / speed / raw.sum())
        ratio = np.minimum(factor * raw / apparent, 1)
        error = pseudo.net_m / speed / apparent - ratio
        gross = Table.of(apparent, ratio, pseudo.gross_m)
        net_to_gross = np.minimum(ratio * apparent * speed / gross(apparent, ratio), 1)
        model = cls(
            scalar,
            speed,
            factor=factor,
            factor_sd=0.0,
            pseudo_factor=factor,
            self_calibrated=False,
            # Noise can squeeze two picks together; such a ratio must not swamp its bin.
            variance=Table.of(apparent, ratio, np.minimum(error**2, 1)),
            gross_m=gross,
            net_to_gross_variance=Table.of(
                apparent, ratio, np.nan_to_num(pseudo.net_to_gross - net_to_gross) ** 2
            ),
        )
        return model._calibrated(evidence)

    def _uncalibrated_ms(self, measured: Measurements) -> Floats:
        return self.scalar.net_ms(measured.apparent_thickness_ms, measured.mean_impedance)

    def _calibrated(self, evidence: Evidence) -> Self:
        if evidence.choices.self_calibrate:
            survey = evidence.survey
            factor = self_calibrate(self._uncalibrated_ms(survey), survey.apparent_thickness_ms)
            return replace(self, factor=factor, factor_sd=SCALE_DOUBT, self_calibrated=True)
        wells = evidence.wells
        expected = replace(self, factor=self.pseudo_factor, factor_sd=0.0).estimate(wells.measured)
        factor, factor_sd = scale_to_wells(
            self._uncalibrated_ms(wells.measured) * self.metres_per_ms,
            wells.net_m,
            expected["connolly_net_pay_sd"] / np.sqrt(evidence.well_weights),
            self.pseudo_factor,
        )
        return replace(self, factor=factor, factor_sd=factor_sd)

    def estimate(self, measured: Measurements) -> dict[str, Floats]:
        apparent = measured.apparent_thickness_ms
        ratio = np.minimum(self.factor * self._uncalibrated_ms(measured) / apparent, 1)
        widening = np.where(measured.quality & DOUBTFUL.value, DOUBTFUL_WIDENING, 1.0)
        ratio_sd = widening * np.sqrt(
            self.variance(apparent, ratio) + (self.factor_sd * ratio) ** 2
        )
        thickness = apparent * self.metres_per_ms
        gross = np.maximum(self.gross_m(apparent, ratio), ratio * thickness)
        net_to_gross = ratio * thickness / gross
        variance = self.net_to_gross_variance(apparent, ratio)
        return {
            "connolly_net_pay": ratio * thickness,
            "connolly_net_pay_sd": ratio_sd * thickness,
            "seismic_net_to_gross": ratio,
            "seismic_net_to_gross_sd": ratio_sd,
            "connolly_net_to_gross": net_to_gross,
            "connolly_net_to_gross_sd": widening
            * np.sqrt(variance + (self.factor_sd * net_to_gross) ** 2),
            "connolly_gross": gross,
        }

    def blind(self, evidence: Evidence) -> dict[str, Floats]:
        return leave_each_out(evidence, self._calibrated)
