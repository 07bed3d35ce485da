"""Calibrating one interval: the probe, the pseudo-wells, and every estimator fitted to them."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from thinres.arrays import TWO_WAY_MS_PER_S, Integers
from thinres.errors import InputError
from thinres.estimators.evidence import Choices, Estimator, Evidence
from thinres.estimators.registry import ESTIMATORS
from thinres.geology.statistics import WellStatistics
from thinres.runtime.cache import Cache, fingerprint
from thinres.runtime.journal import Journal
from thinres.runtime.scheduling import Scheduler
from thinres.seismic import picking
from thinres.seismic.geometry import Geometry
from thinres.seismic.probe import Measurements, Probe, design_probe
from thinres.seismic.quality import Quality
from thinres.simulation.adaptation import adapted_rows
from thinres.simulation.examples import Examples
from thinres.simulation.simulator import Simulator
from thinres.simulation.synthetics import SeismicModel
from thinres.workflow.mapped_wells import find_mapped_wells
from thinres.workflow.picks import Picks
from thinres.workflow.reservoir import check_contrast, pseudo_well_prior
from thinres.workflow.stack import Stack
from thinres.workflow.survey import Interval, Survey
from thinres.workflow.tying import SeismicCalibration, fixed_sample

if TYPE_CHECKING:
    Fitted = tuple[Estimator, ...]
else:
    Fitted = tuple[ESTIMATORS]

Kind = TypeVar("Kind")
WELLS_AT_ONCE = 1000
REPEATED_WELLS = 2000
FEWEST_STEADY_WELLS = 20_000
KEPT_PSEUDO_WELLS = 5000
SURVEY_SAMPLE = 2000
THICKEST_MS = 300.0
LATERAL_GAIN_SD = 0.04
SPECTRAL_TILT_SD = 0.06


@dataclass(frozen=True, eq=False)
class Calibration:
    """All that mapping an interval needs, and the evidence behind it.

    ``evidence`` keeps only a sample of the pseudo-wells. ``well_names`` and ``well_nodes``
    (rows and columns) follow the rows of ``evidence.wells``.
    """

    probe: Probe
    estimators: Fitted
    evidence: Evidence
    well_names: tuple[str, ...]
    well_nodes: Integers
    gross_max_m: float

    def estimator(self, kind: type[Kind]) -> Kind:
        return next(each for each in self.estimators if isinstance(each, kind))


def _simulator(
    survey: Survey,
    picks: Picks,
    statistics: WellStatistics,
    seismic: SeismicCalibration,
    chi: float,
) -> Simulator:
    project, tie = survey.project, seismic.tie
    speeds = [statistics.rocks[name].vp / TWO_WAY_MS_PER_S for name in ("sand", "interbed")]
    isochron = picks.base_ms - picks.top_ms
    gross_max = project.pseudo_wells.gross_max_m or np.ceil(
        min(
            max(
                1.25 * statistics.gross_m.max(),
                1.15 * np.percentile(isochron, 99) * np.mean(speeds),
                seismic.operator.period_ms * np.mean(speeds),
            ),
            THICKEST_MS * min(speeds),
        )
    )
    if gross_max < statistics.gross_m.max() and project.pseudo_wells.gross_max_m:
        raise InputError(
            f"{project.path}: gross_max_m under [pseudo_wells] is {gross_max:g}, but a well has "
            f"{statistics.gross_m.max():.0f} m of gross. Raise it, or remove it."
        )
    probe = design_probe(
        seismic.operator,
        tie.wavelet,
        sand_sign=np.sign(statistics.contrast(chi)),
        thickest_ms=np.ceil(max(gross_max / min(speeds), min(isochron.max(), THICKEST_MS))),
        integrated=project.integrated,
    )
    model = SeismicModel(
        tie.wavelet,
        tie.noise_power,
        chi,
        multiples=project.pseudo_wells.multiples,
        surroundings=1.0,
        scale_sd=float(np.hypot(LATERAL_GAIN_SD, min(tie.scale_sd, 0.2))),
        phase_sd_deg=min(tie.phase_sd_deg, 30.0),
        tilt_sd=SPECTRAL_TILT_SD,
    )
    return Simulator(statistics, pseudo_well_prior(project, statistics, gross_max), model, probe)


def _survey_sample(
    picks: Picks, geometry: Geometry, stack: Stack, probe: Probe, journal: Journal
) -> Measurements:
    """Measure a fixed sample of traces, and check that the horizons enclose sand."""
    sample = picks.take(fixed_sample(geometry, picks.nodes, SURVEY_SAMPLE))
    measured, _ = sample.measure(stack, probe)
    live = np.flatnonzero(measured.quality & Quality.DEAD_TRACE.value == 0)
    measured = measured.take(live)
    if not len(live):
        raise InputError(
            f"{stack.layout.path}: the traces are empty at the horizons. Check that the horizons "
            "belong to this volume."
        )
    windows, top, base, _ = sample.take(live).windows(stack, probe)
    top, base = probe.position(top), probe.position(base)
    drawn = picking.mean_between(windows @ probe.impedance_matrix, top, np.maximum(base, top + 0.5))
    if drawn.mean() < 0.3 * np.abs(measured.mean_impedance).mean():
        journal.alarm(
            "Between your horizons, the inverted data mostly lack the sign that the wells give to "
            "sand, so the picks moved to other loops and the maps may be of the wrong thing. "
            "Check the polarity and phase (phase_deg under [wavelet]), and the horizons."
        )
    return measured


def calibrate_interval(
    survey: Survey,
    interval: Interval,
    picks: Picks,
    stack: Stack,
    statistics: WellStatistics,
    seismic: SeismicCalibration,
    scheduler: Scheduler,
    cache: Cache,
    journal: Journal,
) -> Calibration:
    """Simulate pseudo-wells and fit every estimator, or reuse the fit of the same inputs."""
    project = survey.project
    check_contrast(statistics, stack.chi_deg, journal)
    simulator = _simulator(survey, picks, statistics, seismic, stack.chi_deg)
    probe = simulator.probe
    sample = _survey_sample(picks, survey.seismic.geometry, stack, probe, journal)
    wells = find_mapped_wells(
        interval, survey.seismic, picks, stack, probe, seismic.tie, sample, journal
    )
    self_calibrate = project.net_pay.calibration == "self"
    if not self_calibrate and not (statistics.net_m.any() and seismic.tie.wells):
        self_calibrate = True
        journal.alarm(
            "No tied well has pay, so nothing confirms the level of the maps. Connolly's method "
            "was self-calibrated: it takes the brightest traces for clean sand, and can overstate "
            "net pay many times over."
        )
    choices = Choices(
        linear_scalar=project.net_pay.scalar == "linear",
        self_calibrate=self_calibrate,
        attribute_prior=project.wavelet_attributes.prior,
        seed=project.run.seed,
    )
    count = project.pseudo_wells.count
    if count < FEWEST_STEADY_WELLS:
        journal.warn(
            f"{count} pseudo-wells suit a quick look only: the maps will move with the seed."
        )

    def simulate(start: int) -> tuple[Examples, Measurements]:
        generator = np.random.default_rng([choices.seed, 0, start])
        return simulator.pseudo_wells(
            min(WELLS_AT_ONCE, count - start), generator, start < REPEATED_WELLS
        )

    def fit() -> Calibration:
        examples, repeats = zip(
            *scheduler.map(simulate, range(0, count, WELLS_AT_ONCE)), strict=True
        )
        pseudo, again = Examples.joined(list(examples)), Measurements.joined(list(repeats))
        rows = adapted_rows(pseudo, sample, np.random.default_rng([choices.seed, 3]))
        repeated = rows[rows < REPEATED_WELLS]
        speed = statistics.rocks["sand"].vp / TWO_WAY_MS_PER_S
        thickest = min(simulator.prior.gross_max_m, 1.3 * probe.thickness_limit_ms * speed)
        evidence = Evidence(
            pseudo.take(rows),
            (pseudo.measured.take(repeated), again.take(repeated)),
            simulator.wedge(thickest),
            wells.examples,
            wells.weights,
            sample,
            speed,
            choices,
        )
        estimators = tuple(scheduler.map(lambda kind: kind.fit(evidence), ESTIMATORS))
        evidence = replace(evidence, pseudo=evidence.pseudo.take(slice(KEPT_PSEUDO_WELLS)))
        return Calibration(
            probe, estimators, evidence, wells.names, wells.nodes, simulator.prior.gross_max_m
        )

    key = fingerprint(simulator, sample, wells, choices, count)
    return cache.reuse("calibration", key, Calibration, fit)
