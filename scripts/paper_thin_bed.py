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
from thinres.report.drawing import BLUE, GREEN, INK, ORANGE, RED, Margins, colour_bar, panels
from thinres.thin_bed.extent import find_pinch_outs, presence_probability
from thinres.thin_bed.inversion import WaveletPrior, invert_bed
from thinres.thin_bed.model import BedModel, Parameter
from thinres.thin_bed.priors import Layer
from thinres.thin_bed.stepping import most_probable, published_sd, step_from_wells

WEDGE = BedDesign()
SPARSE_WEDGE = BedDesign(WEDGE.thickness_m[:, ::5])
"""For a quick look: every fifth trace."""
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


def solve_wedge(design: BedDesign, rng: np.random.Generator, coupled: bool) -> dict[str, Floats]:
    """One noisy wedge's true parameters, and its solutions, which all model the disturbances.

    Stepping is told the wavelet's spectrum and scale, and the noise, as in the paper.
    """
    survey = simulate_bed(design, rng)
    traces, wells, prior = survey.inversion_input(survey.top_ms)
    prior = replace(prior, upper=UPPER, lower=LOWER)
    model = BedModel(prior, 30, traces.windows.shape[1], traces.interval_ms)
    truth = model.start(traces.horizon_ms, design.thickness_m[0], 30)
    truth[:, Parameter.UPPER], truth[:, Parameter.LOWER] = survey.upper_m[0], survey.lower_m[0]
    data, noise = traces.windows @ model.basis, np.full(len(model.colour), design.noise_sd**2)
    at_well = truth[:1].copy()
    at_well[:, Parameter.PHASE] = 0
    stepped = step_from_wells(
        model, data, noise, traces.horizon_ms, traces.nodes, np.array([0]), at_well
    )
    solutions = {"truth": truth, "stepping": stepped.parameters}
    if coupled:
        result = invert_bed(traces, wells, prior, WaveletPrior(30, known=True))
        found = model.start(traces.horizon_ms + result.top_ms, 0, result.wavelet.phase_deg)
        found[:, COLUMNS] = np.column_stack(
            [result.upper_m, result.thickness_m, result.lower_m, result.velocity, result.density]
        )
        solutions["coupled"] = found
    for parameters in solutions.values():
        parameters[:, Parameter.TIME] += survey.top_ms[0] - traces.horizon_ms
    return solutions


def as_tabled(parameters: Floats) -> Floats:
    """``(runs, traces, 7)``: H1 to H4, velocity, density and phase, as Table 2 has them."""
    upper_ms = 2000 * parameters[..., Parameter.UPPER] / UPPER.layer.velocity
    shale_m = (parameters[..., Parameter.TIME] - upper_ms) * SHALE.velocity / 2000
    return np.dstack([shale_m, parameters[..., [*COLUMNS, Parameter.PHASE]]])


def averaged_errors(found: Floats, truth: Floats) -> dict[str, Floats]:
    """Two readings of "relative errors averaged for the 10 iterations", for ``(runs, traces, n)``.

    Each is a mean over the traces, in per cent of the mean truth; the last column keeps its unit.
    """
    error = found - truth
    unit = np.append(truth[..., :-1].mean(axis=(0, 1)) / 100, 1)
    return {
        "signed": np.abs(error.mean(axis=0)).mean(axis=0) / unit,
        "absolute": np.abs(error).mean(axis=(0, 1)) / unit,
    }


def report_errors(study: Study, label: str, runs: list[dict[str, Floats]], solution: str) -> None:
    """Both kinds of error, on the traces within 0.2 m of each of Table 2's thicknesses."""
    found, truth = (np.array([run[name] for run in runs]) for name in (solution, "truth"))
    for metres in (2, 1):
        near = np.abs(truth[0, :, Parameter.THICKNESS] - metres) < 0.2
        errors = averaged_errors(as_tabled(found[:, near]), as_tabled(truth[:, near]))
        for kind, values in errors.items():
            study.report(f"{label}, {metres} m, {kind}", values, 1)


def table_two(study: Study, rng: np.random.Generator) -> None:
    """Errors in H1, H2, H3, H4, velocity and density (%), and phase (degrees) (Table 2)"""
    design = SPARSE_WEDGE if study.quick else WEDGE
    count, thickness = study.size(10, 1), design.thickness_m[0]
    runs = [solve_wedge(design, rng, coupled=True) for _ in range(count)]
    quiet = replace(design, noise_sd=design.noise_sd / 4)
    quiet_runs = [solve_wedge(quiet, rng, coupled=False) for _ in range(count)]
    report_errors(study, "stepping with a quarter of the noise", quiet_runs, "stepping")

    figure, axes = panels(2, 2.8)
    for name, colour in ("stepping", ORANGE), ("coupled", BLUE):
        report_errors(study, name, runs, name)
        estimates = np.array([run[name][:, Parameter.THICKNESS] for run in runs])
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
    cases = list(harder_beds().items())
    if study.quick:
        cases = [("wedge", (SPARSE_WEDGE, true_top))]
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
            study.report("wedge, share of runs at or under 0.3 m", np.mean(errors <= 0.3))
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
