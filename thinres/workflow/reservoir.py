"""An interval's geology as the project asks for it: statistics, rock scenario, chi and prior."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from thinres.errors import InputError
from thinres.geology import markov
from thinres.geology.pseudo_wells import Prior
from thinres.geology.scenarios import at_saturation, with_modelled_rocks, with_saturation
from thinres.geology.separability import ProjectionAngles, projection_angles
from thinres.geology.statistics import WellStatistics
from thinres.io.calibration_file import read_calibration
from thinres.physics.rocks import RockModel
from thinres.project.settings import Settings
from thinres.runtime.journal import Journal
from thinres.wells.learning import learn_statistics
from thinres.workflow.survey import Interval, Survey

USUAL_PAY_SATURATION = 0.2
CONTACT_SHARE = 0.6
PATTERNS: dict[str, Callable[[], markov.MarkovChain]] = {
    "fining_up": markov.fining_up_chain,
    "coarsening_up": markov.coarsening_up_chain,
    "aggrading": markov.aggrading_chain,
}


@dataclass(frozen=True, eq=False)
class Reservoir:
    """The statistics as the wells gave them, and as the pseudo-wells will use them."""

    learnt: WellStatistics
    statistics: WellStatistics

    @property
    def angles(self) -> ProjectionAngles | None:
        """The best lithology and fluid angles; None without a wet sand to compare."""
        rocks = self.statistics.rocks
        if "wet_sand" not in rocks:
            return None
        return projection_angles(
            *(rocks[name].samples[:, :3] for name in ("shale", "wet_sand", "sand"))
        )


def _logged_saturation(project: Settings, interval: Interval) -> float | None:
    """The mean water saturation of the wells' net sand, if it is stated or logged."""
    if project.rocks.well_water_saturation is not None:
        return project.rocks.well_water_saturation
    logged = np.concatenate(
        [[np.nan]]
        + [
            each.well.water_saturation[each.inside & (each.net if pay else each.sand)]
            for pay in [any(each.net_m for each in interval.crossings)]
            for each in interval.crossings
        ]
    )
    return float(np.clip(np.nanmean(logged), 0, 1)) if np.isfinite(logged).any() else None


def _scenario(
    learnt: WellStatistics, project: Settings, interval: Interval, journal: Journal
) -> WellStatistics:
    choice, model = project.rocks, RockModel(**project.rocks.constants)
    logged = _logged_saturation(project, interval)
    if choice.source == "model":
        options = choice.water_saturation, logged, USUAL_PAY_SATURATION
        saturation = next(each for each in options if each is not None)
        journal.note(f"Rocks are modelled, with pay at water saturation {saturation:.2f}.")
        return with_modelled_rocks(learnt, saturation, choice.velocity_sd_m_s, model)
    projected = project.seismic and isinstance(project.seismic.chi_deg, str)
    needs_wet = "wet_sand" not in learnt.rocks and (projected or project.pseudo_wells.fluid_contact)
    if choice.water_saturation is None and not needs_wet:
        return learnt
    if logged is None:
        raise InputError(
            f"{project.path}: a fluid projection, a contact or a saturation scenario needs the "
            "water saturation of the wells' sand, and no well has that log. Set "
            "well_water_saturation under [rocks]."
        )
    statistics = learnt
    if needs_wet:
        if logged > 0.8 and choice.water_saturation is None:
            raise InputError(
                f"{project.path}: the wells' sand is wet, so they do not show pay. Set the pay's "
                "water_saturation under [rocks]."
            )
        wet = at_saturation(learnt.rocks["sand"], logged, 1.0, model)
        statistics = replace(learnt, rocks=learnt.rocks | {"wet_sand": wet})
        journal.warn(
            "Wet sand was modelled by Gassmann's equation from the wells' net sand, with the "
            "fluids under [rocks]. If they have wet sand, set water_saturation_max under [net]."
        )
    if choice.water_saturation is not None:
        statistics = with_saturation(statistics, logged, choice.water_saturation, model)
        journal.note(
            f"Pay was moved from water saturation {logged:.2f} to {choice.water_saturation:.2f}."
        )
    return statistics


def load_reservoir(survey: Survey, interval: Interval, journal: Journal) -> Reservoir:
    """Learn the interval's statistics, or read a saved calibration, and apply ``[rocks]``."""
    project = survey.project
    prefix = f"{interval.name}: " if len(project.intervals) > 1 else ""
    if path := project.calibration_file(interval.name):
        learnt = read_calibration(path)
        journal.note(f"Bed and rock statistics come from {path.name}: {', '.join(learnt.wells)}.")
    else:
        assert survey.reference is not None
        learnt, warnings = learn_statistics(
            interval.crossings, survey.cutoffs, survey.reference, project.pseudo_wells.bed_law
        )
        journal.warn(*(prefix + warning for warning in warnings))
    if not learnt.sand_seen and project.rocks.source == "wells":
        journal.alarm(
            f"{prefix}No well has sand with a sonic log in or near the reservoir, so sand was "
            "assumed to be about 15% softer than shale. [rocks] can model it instead."
        )
    return Reservoir(learnt, _scenario(learnt, project, interval, journal))


def resolve_chi(project: Settings, reservoir: Reservoir | None, journal: Journal) -> float:
    """The projection angle in degrees: as given, or the best that the wells show."""
    chi = project.seismic.chi_deg if project.seismic else None
    if not isinstance(chi, str):
        return chi or 0.0
    angles = reservoir.angles if reservoir else None
    assert angles is not None
    angle = round(angles.fluid_deg if chi == "fluid" else angles.lithology_deg, 1)
    journal.note(f"The volumes are projected to the wells' {chi} angle, chi = {angle:g} degrees.")
    return angle


def check_contrast(statistics: WellStatistics, chi_deg: float, journal: Journal) -> None:
    """Refuse a sand that the seismic cannot tell from shale, and warn of one that it barely can."""
    contrast = statistics.contrast(chi_deg)
    shale = np.std(np.log(statistics.rocks["shale"].samples[:, :3]) @ statistics.exponents(chi_deg))
    fact = (
        f"sand differs from shale by {100 * np.expm1(contrast):+.1f}% in impedance, while shale "
        f"itself varies by {100 * shale:.1f}%"
    )
    remedy = "An AVO projection (chi_deg under [seismic]) may separate them."
    if abs(contrast) < max(0.015, 0.35 * shale):
        raise InputError(
            f"The wells show no impedance contrast to map: {fact}. Amplitude cannot measure net "
            f"pay here. {remedy}"
        )
    if abs(contrast) < max(0.05, 1.5 * shale):
        journal.warn(f"The impedance contrast is weak: {fact}. {remedy}")


def pseudo_well_prior(project: Settings, statistics: WellStatistics, gross_max_m: float) -> Prior:
    choice, chain = project.pseudo_wells, None
    if choice.layering == "markov":
        chain = statistics.chains[f"{choice.facies}_{choice.markov_form}"]
    elif choice.layering in PATTERNS:
        chain = PATTERNS[choice.layering]()
    contact = choice.fluid_contact
    if contact is None:
        contact = "wet_sand" in statistics.rocks and project.net.water_saturation_max is not None
    return Prior(gross_max_m, contact_share=CONTACT_SHARE * contact, chain=chain)
