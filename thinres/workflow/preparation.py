"""The steps that every command on seismic starts with: read, learn the rocks, project and tie."""

from dataclasses import dataclass

from thinres.physics.spectra import frequency_axis
from thinres.project.settings import Settings
from thinres.runtime.cache import Cache
from thinres.runtime.journal import Journal, Problems
from thinres.workflow.reservoir import Reservoir, load_reservoir, resolve_chi
from thinres.workflow.stack import Stack, combine
from thinres.workflow.survey import Need, Survey, load_survey
from thinres.workflow.tying import SeismicCalibration, calibrate_seismic


@dataclass(frozen=True, eq=False)
class Prepared:
    """A tied survey. ``reservoirs`` follows its intervals, and is empty unless they were needed."""

    survey: Survey
    reservoirs: tuple[Reservoir, ...]
    stack: Stack
    seismic: SeismicCalibration


def prepare(
    project: Settings,
    needs: set[Need],
    cache: Cache,
    journal: Journal,
    problems: Problems | None = None,
) -> Prepared:
    """Read and check the inputs, then tie the wells and design the inversion."""
    if project.calibration or (project.seismic and isinstance(project.seismic.chi_deg, str)):
        needs = needs | {"net"}
    with journal.stage("Reading"):
        survey = load_survey(project, needs | {"seismic"}, cache, journal, problems)
    assert project.seismic is not None
    with journal.stage("Tying wells"):
        intervals = survey.intervals if "net" in needs else ()
        reservoirs = tuple(load_reservoir(survey, each, journal) for each in intervals)
        chi = resolve_chi(project, reservoirs[0] if reservoirs else None, journal)
        stack = combine(project.seismic, survey.seismic.volumes, chi)
        frequency = frequency_axis(stack.layout.sample_interval_ms)
        power = reservoirs[0].statistics.background_power(chi, frequency) if reservoirs else None
        return Prepared(survey, reservoirs, stack, calibrate_seismic(survey, stack, journal, power))
