"""Bayesian inversion of a sandstone wedge (69th EAGE Conference, 2007), and of harder beds."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from _papers import Study, run_study
from _thin_beds import (
    LOWER,
    SANDSTONE,
    SHALE,
    UPPER,
    BedDesign,
    BedSurvey,
    simulate_bed,
)

from thinres.arrays import Floats
from thinres.physics.spectra import frequency_axis
from thinres.physics.wavelets import Wavelet, ricker, trapezoid
from thinres.report.drawing import BLUE, GREEN, GREY, INK, ORANGE, RED, Margins, colour_bar, panels
from thinres.thin_bed.extent import find_pinch_outs, presence_probability
from thinres.thin_bed.inversion import WaveletPrior, invert_bed
from thinres.thin_bed.model import BedModel, Parameter
from thinres.thin_bed.priors import Layer
from thinres.thin_bed.stepping import most_probable, published_sd, step_from_wells

WEDGE = BedDesign()
UNKNOWN_WAVELET = WaveletPrior(25)
COLUMNS = [
    Parameter.UPPER,
    Parameter.THICKNESS,
    Parameter.LOWER,
    Parameter.VELOCITY,
    Parameter.DENSITY,
]


def thin_error(estimate: Floats, truth: Floats) -> float:
    """Mean absolute error on beds of 1 to 3 m."""
    return float(np.abs(estimate - truth)[np.abs(truth - 2) <= 1].mean())


def solve_wedge(design: BedDesign, rng: np.random.Generator) -> dict[str, Floats]:
    """One noisy wedge's true parameters, and three solutions that all model the disturbances.

    The first two are told the wavelet's spectrum and scale, and the noise, as in the paper.
    """
    survey = simulate_bed(design, rng)
    traces, wells, prior = survey.inversion_input(survey.top_ms)
    prior = replace(prior, upper=UPPER, lower=LOWER)
    model = BedModel(prior, 30, traces.windows.shape[1], traces.interval_ms)
    truth = model.start(traces.horizon_ms, design.thickness_m[0], 30)
    truth[:, Parameter.UPPER], truth[:, Parameter.LOWER] = survey.upper_m[0], survey.lower_m[0]
    data, noise = traces.windows @ model.basis, np.full(len(model.colour), design.noise_sd**2)
    at_truth = truth.copy()
    at_truth[:, Parameter.PHASE] = 0
    stepped = step_from_wells(
        model, data, noise, traces.horizon_ms, traces.nodes, np.array([0]), at_truth[:1]
    )
    result = invert_bed(traces, wells, prior, WaveletPrior(30, known=True))
    coupled = model.start(traces.horizon_ms + result.top_ms, 0, result.wavelet.phase_deg)
    coupled[:, COLUMNS] = np.column_stack(
        [result.upper_m, result.thickness_m, result.lower_m, result.velocity, result.density]
    )
    solutions = {
        "truth": truth,
        "priors at the truth": most_probable(model, data, noise, at_truth, published_sd(model))[0],
        "stepping": stepped.parameters,
        "coupled": coupled,
    }
    for parameters in solutions.values():
        parameters[:, Parameter.TIME] += survey.top_ms[0] - traces.horizon_ms
    return solutions


def table_two(study: Study, rng: np.random.Generator) -> None:
    """Errors in H1, H2, H3, H4, velocity and density (%), and phase (degrees) (Table 2)"""
    design = replace(WEDGE, thickness_m=WEDGE.thickness_m[:, :: study.size(1, 5)])
    runs = [solve_wedge(design, rng) for _ in range(study.size(10, 1))]
    truth = np.array([run["truth"] for run in runs])
    thickness = design.thickness_m[0]

    def reported(parameters: Floats) -> Floats:
        upper_ms = 2000 * parameters[..., Parameter.UPPER] / UPPER.layer.velocity
        shale_m = (parameters[..., Parameter.TIME] - upper_ms) * SHALE.velocity / 2000
        return np.dstack([shale_m, parameters[..., [*COLUMNS, Parameter.PHASE]]])

    figure, axes = panels(2, 2.8)
    colours = {"priors at the truth": GREY, "stepping": ORANGE, "coupled": BLUE}
    for name, colour in colours.items():
        found = np.array([run[name] for run in runs])
        for metres in (2, 1):
            near = np.abs(thickness - metres) < 0.2
            error = np.abs(reported(found) - reported(truth))[:, near].mean(axis=(0, 1))
            error[:-1] *= 100 / reported(truth)[:, near, :-1].mean(axis=(0, 1))
            study.report(f"{name}, {metres} m", error, 1)
        estimates = found[..., Parameter.THICKNESS]
        errors = [thin_error(estimate, thickness) for estimate in estimates]
        study.report(f"{name}, mean error on 1-3 m (m)", float(np.mean(errors)))
        axes[0].plot(thickness, estimates[0], ".", markersize=4, color=colour, label=name)
        axes[1].plot(thickness, np.abs(estimates - thickness).mean(axis=0), color=colour)
    axes[0].axline((0, 0), slope=1, color=INK, linewidth=0.6)
    axes[0].set(xlim=(0, 8), ylim=(0, 8), ylabel="Estimate (m)", title="One realisation")
    axes[0].legend(loc="upper left", markerscale=2)
    axes[1].set(ylabel="Mean error (m)", title="All realisations")
    for panel in axes:
        panel.set(xlabel="True thickness (m)")
    study.save(figure, "table_two")


def one_trace(study: Study, rng: np.random.Generator) -> None:
    """The wavelet, the wedge, and the fit to one trace of a 1 m bed (figures 1 to 3)"""
    survey = simulate_bed(WEDGE, rng)
    traces, _, prior = survey.inversion_input(survey.top_ms)
    model = BedModel(replace(prior, upper=UPPER, lower=LOWER), 30, traces.windows.shape[1], 1.0)
    chosen = [int(np.abs(WEDGE.thickness_m - metres).argmin()) for metres in (2, 1)]
    start = model.start(traces.horizon_ms[chosen], WEDGE.thickness_m[0, chosen], 0)
    noise, sd = np.full(len(model.colour), WEDGE.noise_sd**2), published_sd(model)
    _, covariance = most_probable(model, model.predict(start), noise, start, sd)
    deviation = sd[Parameter.THICKNESS] * np.sqrt(covariance[:, 1, 1])
    study.report("linearised sd of one trace at 2 m and 1 m (m)", deviation)
    fitted, _ = most_probable(model, traces.windows[chosen] @ model.basis, noise, start, sd)

    figure, axes = panels(3, 2.8)
    lags = np.linspace(-50, 50, 201)
    for phase, colour in (0, GREEN), (30, BLUE):
        axes[0].plot(lags, ricker(30, phase).sample(lags), color=colour, label=f"{phase} degrees")
    axes[0].set(xlabel="Time (ms)", title="30 Hz Ricker")
    axes[1].imshow(survey.traces[0].T, "RdBu", vmin=-0.3, vmax=0.3, aspect="auto")
    for contact in (0, 2000 * WEDGE.thickness_m[0] / SANDSTONE.velocity):
        axes[1].plot(survey.top_ms[0] + contact, color=INK, linewidth=0.6)
    axes[1].set(ylim=(130, 20), xlabel="Trace", ylabel="Time (ms)", title="The wedge")
    axes[2].plot(traces.windows[chosen[1]], color=BLUE, label="Data")
    for parameters, colour, label in (start, GREEN, "Start"), (fitted, RED, "Fit"):
        axes[2].plot(model.basis @ model.predict(parameters)[1], color=colour, label=label)
    axes[2].set(xlabel="Time in the window (ms)", title="A bed of 1 m")
    axes[0].legend()
    axes[2].legend()
    study.save(figure, "one_trace")


def true_top(survey: BedSurvey) -> Floats:
    return survey.top_ms


def wandering(survey: BedSurvey) -> Floats:
    """A horizon 3 ms too deep, give or take a smooth millisecond."""
    return survey.top_ms + 3 + np.sin(np.linspace(0, 14, survey.top_ms.shape[1]))


def harder_beds() -> dict[str, tuple[BedDesign, Callable[[BedSurvey], Floats]]]:
    """Each design, and how its horizon is drawn."""
    along = np.linspace(0, 1, 400)[None]
    curved = BedDesign(
        np.maximum(6 + 6 * np.cos(9 * along) - 2 * along, 0), 100 + 15 * np.sin(5 * along)
    )
    faulted = BedDesign(
        np.where(along < 0.5, 14 - 8 * along, 4 - 3 * along), 100 + 20.0 * (along > 0.5)
    )
    frequency = frequency_axis(2.0)
    flat_band = Wavelet(frequency, trapezoid(frequency, (5, 12, 45, 70)) / 98, -60)
    varying = BedDesign(
        velocity_factor=1 + 0.05 * np.sin(7 * along), gain=1 + 0.08 * np.sin(11 * along)
    )
    return {
        "wedge": (WEDGE, true_top),
        "wedge, picked": (WEDGE, BedSurvey.picked_ms),
        "wedge of 8 m, wandering horizon": (BedDesign(8 * (1 - along)), wandering),
        "wedge at 4 ms": (BedDesign(interval_ms=4), true_top),
        "curved": (curved, true_top),
        "curved, picked": (curved, BedSurvey.picked_ms),
        "faulted": (faulted, true_top),
        "faulted, picked": (faulted, BedSurvey.picked_ms),
        "soft sand in shale": (BedDesign(layers=(SHALE, Layer(2500, 2150), SHALE)), true_top),
        "varying velocity and gain": (varying, true_top),
        "trapezoid wavelet": (BedDesign(wavelet=flat_band), true_top),
        "six times the noise": (BedDesign(noise_sd=0.03), true_top),
        "coherent noise": (BedDesign(noise_sd=0.01, coloured_noise=True, noise_reach=3), true_top),
    }


def robustness(study: Study, rng: np.random.Generator) -> None:
    """With no wavelet or disturbances given: error on 1-3 m (mean, worst), its sd, share in 2 sd"""
    cases = list(harder_beds().items())[: 1 if study.quick else None]
    figure, axes = panels(len(cases), 1.7, columns=3)
    for panel, (name, (design, horizon)) in zip(axes, cases, strict=True):
        truth, scores = design.thickness_m[0], []
        for _ in range(study.size(40 if name == "wedge" else 10, 1)):
            survey = simulate_bed(design, rng)
            result = invert_bed(*survey.inversion_input(horizon(survey)), UNKNOWN_WAVELET)
            estimate, sd = result.thickness_m, result.thickness_sd_m
            covered = np.mean(np.abs(estimate - truth) < 2 * sd)
            scores.append([thin_error(estimate, truth), sd[np.abs(truth - 2) <= 1].mean(), covered])
        errors, deviations, shares = np.array(scores).T
        study.report(name, [errors.mean(), errors.max(), deviations.mean(), shares.mean()])
        if name == "wedge":
            study.report("wedge, share of seeds at or under 0.3 m", np.mean(errors <= 0.3))
        panel.fill_between(range(len(sd)), estimate - 2 * sd, estimate + 2 * sd, alpha=0.3, lw=0)
        panel.plot(estimate, color=BLUE, label="Estimate and 2 sd")
        panel.plot(truth, color=INK, linewidth=0.7, label="Truth")
        panel.set(ylim=(0, None), xlabel="Trace", ylabel="Thickness (m)", title=name.capitalize())
    axes[0].legend()
    study.save(figure, "robustness")


def pinch_out(study: Study, rng: np.random.Generator) -> None:
    """The pinch-out on a line, and the outline of a lens on a cube"""
    position = np.arange(0.0, 480, study.size(1, 6))
    line = BedDesign(np.maximum(WEDGE.thickness_m[0, 0] * (1 - position / 399), 0)[None])
    found = []
    for _ in range(study.size(10, 1)):
        survey = simulate_bed(line, rng)
        result = invert_bed(*survey.inversion_input(survey.top_ms), UNKNOWN_WAVELET)
        found += find_pinch_outs(position, result.thickness_m, result.thickness_sd_m, 0.5)[:1]
    study.report("realisations in which it is found", len(found), 0)
    misses = np.array(found)[:, 0] - 399
    study.report(
        "pinch-out: RMS error, stated sd (traces)",
        [np.sqrt(np.mean(misses**2)), np.mean(found, 0)[1]],
        1,
    )

    side = study.size(50, 12)
    east, north = np.meshgrid(*[np.linspace(-1, 1, side)] * 2)
    lens = np.maximum(12 - 16 * east**2 - 28 * (north - 0.3 * np.sin(3 * east)) ** 2, 0)
    survey = simulate_bed(BedDesign(lens, 100 + 8 * east, interval_ms=2), rng)
    live = np.hypot(east - 0.45, north - 0.2) > 0.15
    inputs = survey.inversion_input(np.where(live, survey.top_ms, np.nan), (side // 2, side // 2))
    result = invert_bed(*inputs, UNKNOWN_WAVELET)
    thickness, sd = np.full((2, side, side), np.nan)
    thickness[live], sd[live] = result.thickness_m, result.thickness_sd_m
    probability = presence_probability(thickness, sd, 0.5)
    covered = np.mean((np.abs(thickness - lens) < 2 * sd)[live])
    study.report(
        "lens: error on 1-3 m, share in 2 sd", [thin_error(thickness[live], lens[live]), covered]
    )
    areas = [np.sum(lens[live] > 0.5), *(np.sum(probability >= level) for level in (0.9, 0.5, 0.1))]
    study.report("lens: traces over 0.5 m, true and at 90, 50, 10%", np.array(areas), 0)

    figure, axes = panels(3, 2.4, margins=Margins(left=0.5, right=0.7))
    maps = {"Thickness (m)": thickness, "Error (m)": thickness - lens, "Presence": probability}
    for panel, (title, values) in zip(axes, maps.items(), strict=True):
        colour_bar(panel, panel.imshow(values, aspect="auto"), "neither")
        panel.contour(lens, [0.5], colors=RED, linewidths=0.8)
        panel.set(title=f"{title}; true edge in red")
    study.save(figure, "lens")


def main(arguments: list[str] | None = None) -> None:
    run_study("thin_bed", [one_trace, table_two, robustness, pinch_out], arguments)


if __name__ == "__main__":
    main()
