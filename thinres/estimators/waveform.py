"""A posterior for pay from every stack's waveform, the horizons and the height above a contact.

It is an ensemble. Each member learns from its own pseudo-wells, and most are made without one of
the real wells, or one group of them, which they can therefore predict blind.
"""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from thinres.arrays import Floats
from thinres.estimators.evidence import (
    PAY_THRESHOLD_M,
    Contribution,
    Evidence,
    FieldView,
    MapParts,
    MapSpecification,
)
from thinres.estimators.network import BATCH, Network, Prediction, Targets, train
from thinres.seismic.blocks import TraceBlock
from thinres.seismic.quality import Quality
from thinres.simulation.field_model import FieldModel, Lessons, with_contact
from thinres.simulation.traits import Origin, Traits, adapt_traits, draw_traits

QUANTITIES = {"net_pay": "m", "gross": "m", "net_to_gross": "1"}
QUANTITY_WEIGHTS = np.array([1.0, 0.15, 0.1, 0.1, 0.1])
"""``QUANTITIES``, then the two markers' offsets, which teach a network where it is."""
PAY_WEIGHT, PROFILE_WEIGHT = 0.3, 4.0
WIDTHS, PILOT_WIDTHS, PASSES = (128, 64), (96, 64), 10
"""Networks ten times the size, on ten times the pseudo-wells, are no more accurate."""
LESSONS_PER_COUNT = 2.0
"""The members together learn from this many times ``count`` pseudo-wells."""
PILOT_SHARE, FEWEST_PILOTS = 1 / 3, 2000
"""With fewer pilots than this, as in a quick look, the traits are not adapted to the survey."""
FEWEST_LESSONS, FEWEST_STEPS = 2500, 200
MATCHED_TRACES = 800
USUAL_PERCENTILE = 99.5


@dataclass(frozen=True, eq=False)
class Member:
    """One network, and what it was taught.

    Attributes
    ----------
    left_out, in_maps
        As in `FieldView`.
    contact_ms, thickest_ms
        The contact's two-way time, if there is one, and the most height above it that matters.
    usual_distance
        The whitened distance within which nearly all its pseudo-wells lie.
    origin_shares
        Of its pseudo-wells, by `Origin`.
    """

    left_out: tuple[str, ...]
    in_maps: bool
    contact_ms: float | None
    thickest_ms: float
    network: Network
    usual_distance: float
    origin_shares: Floats

    def __call__(self, traces: TraceBlock) -> Prediction:
        answer = self.network(_inputs(traces, self.contact_ms, self.thickest_ms))
        return answer._replace(distance=answer.distance / self.usual_distance)


def _inputs(traces: TraceBlock, contact_ms: float | None, thickest_ms: float) -> Floats:
    if contact_ms is None:
        return traces.waveforms
    return with_contact(traces.waveforms, contact_ms - traces.picks.top_ms, thickest_ms)


def _steps(lessons: Lessons) -> int:
    return max(PASSES * len(lessons.net_m) // BATCH, FEWEST_STEPS)


def _adapted(
    model: FieldModel, real: Floats, wide: Traits, generator: np.random.Generator
) -> Traits:
    """Traits that suit the real traces, judged by what a pilot network reads in a trace."""
    traits = draw_traits(model.sand_range, int(PILOT_SHARE * len(wide.origin)), generator)
    lessons = model.simulate(traits, generator)
    quantities = np.column_stack([lessons.net_m, lessons.markers_ms, *traits[1:]])
    weights = np.append(1, np.full(quantities.shape[1] - 1, 0.3))
    origins = traits.origin[:, None] == np.arange(len(Origin))
    targets = Targets(quantities, origins, weights, np.full(len(Origin), 0.3))
    pilot = train(lessons.inputs, targets, PILOT_WIDTHS, _steps(lessons), generator)
    simulated, found = pilot(lessons.inputs), pilot(real)
    # In units of the pilot's own error, a trait that traces hardly show hardly counts.
    error = np.sqrt(np.mean(simulated.sd**2, axis=0))
    readings = [np.hstack([each.mean / error, each.chance / 0.4]) for each in (simulated, found)]
    return adapt_traits(traits, readings[0], readings[1], wide, generator)


def fit_member(
    view: FieldView, sample: TraceBlock, count: int, generator: np.random.Generator
) -> Member:
    """Teach one network with ``count`` pseudo-wells, adapted to a sample of the survey's traces."""
    model = view.model
    contact_ms = model.contact.time_ms if model.contact else None
    traits = draw_traits(model.sand_range, count, generator)
    if PILOT_SHARE * count >= FEWEST_PILOTS:
        real = _inputs(sample, contact_ms, model.thickest_ms)
        traits = _adapted(model, real[:: -(-len(real) // MATCHED_TRACES)], traits, generator)
    lessons = model.simulate(traits, generator)
    net, samples = lessons.net_m, len(model.profile_ms)
    targets = Targets(
        np.column_stack([net, lessons.gross_m, lessons.net_to_gross, lessons.markers_ms]),
        np.column_stack([net > PAY_THRESHOLD_M, lessons.pay]),
        QUANTITY_WEIGHTS,
        np.append(PAY_WEIGHT, np.full(samples, PROFILE_WEIGHT / samples)),
    )
    network = train(lessons.inputs, targets, WIDTHS, _steps(lessons), generator)
    usual = np.percentile(network(lessons.inputs[:FEWEST_LESSONS]).distance, USUAL_PERCENTILE)
    shares = np.bincount(traits.origin, minlength=len(Origin)) / count
    return Member(
        view.left_out, view.in_maps, contact_ms, model.thickest_ms, network, float(usual), shares
    )


@dataclass(frozen=True, eq=False)
class WaveformPosterior:
    """The members' mixture, which is wider where they disagree, before the wells have their say.

    Its output ``pay_profile`` is the share of pay at each of ``profile_ms`` after the top horizon.
    """

    MAPS: ClassVar[dict[str, MapSpecification]] = {
        "waveform_net_pay": MapSpecification("m", "Mean of net pay from the seismic alone"),
        "waveform_net_pay_sd": MapSpecification(
            "m", "Standard deviation of net pay from the seismic alone"
        ),
        "novelty": MapSpecification("1", "Distance from the pseudo-wells; above 1 is unlike them"),
    }
    CONTRIBUTIONS: ClassVar[dict[str, Contribution]] = {
        name: Contribution(f"waveform_{name}") for name in QUANTITIES
    }
    READS_WAVEFORMS: ClassVar[bool] = True

    members: tuple[Member, ...]
    profile_ms: Floats

    @classmethod
    def fit(cls, evidence: Evidence, map_parts: MapParts = map) -> Self:
        views, choices = evidence.fields, evidence.choices
        count = max(int(LESSONS_PER_COUNT * choices.count / len(views)), FEWEST_LESSONS)

        def fit_one(number: int) -> Member:
            generator = np.random.default_rng([choices.seed, 1, number])
            return fit_member(views[number], evidence.sample, count, generator)

        return cls(tuple(map_parts(fit_one, range(len(views)))), views[0].model.profile_ms)

    def blind(self, evidence: Evidence) -> Self:
        member = next(each for each in self.members if each.left_out == evidence.fields[0].left_out)
        return replace(self, members=(replace(member, in_maps=True),))

    def estimate(self, traces: TraceBlock) -> dict[str, Floats]:
        answers = [member(traces) for member in self.members if member.in_maps]
        means, spreads, chances, distances = map(np.array, zip(*answers, strict=True))
        mean, spread = means.mean(axis=0), np.sqrt((spreads**2).mean(axis=0) + means.var(axis=0))
        chance, novelty = chances.mean(axis=0), distances.mean(axis=0)
        # A mean learnt from skewed examples keeps a metre or two where there is probably no sand.
        # On the benchmark, the truth there is nearer to that mean times the chance of pay.
        mean[:, 0] *= chance[:, 0]
        maps = {
            "novelty": novelty,
            "quality": Quality.UNLIKE_PSEUDO_WELLS.value * (novelty > 1),
            # The largest thing that a run holds, and a share needs only three digits.
            "pay_profile": chance[:, 1:].astype(np.float16),
        }
        for column, (name, unit) in enumerate(QUANTITIES.items()):
            maps[f"waveform_{name}"] = np.clip(mean[:, column], 0, 1 if unit == "1" else None)
            maps[f"waveform_{name}_sd"] = spread[:, column]
        return maps
