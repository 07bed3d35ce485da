"""The flaw of averages and the cross-plot pitfall (Mukerji and Mavko, 2006).

The paper's well and clusters are not published. These rocks follow its descriptions.
"""

import numpy as np
from _paper_methods import simulate_intercept_gradient
from _papers import Study, model_rock, run_study

from thinres.arrays import Floats
from thinres.geology.reflectivity import ReflectivityCurves, backus_reflectivity
from thinres.geology.separability import classification_errors
from thinres.report.drawing import BLUE, GREEN, INK, ORANGE, RED, outline_density, panels


def logged(vp: float, vs: float, density: float, spread: float) -> Floats:
    """``(vp, vs, density)`` rows, as a well would sample a rock."""
    return model_rock(vp, vs, density, spread, sample_count=5000).samples[:, :3]


def read_fractions(curves: ReflectivityCurves, reflectivity: float) -> tuple[float, float]:
    """The sand fraction that averages read from a reflectivity, and the realisations' mean one."""
    fraction = np.broadcast_to(curves.sand_fraction, curves.draws.shape)
    by_averages = np.interp(reflectivity, curves.from_averages, curves.sand_fraction)
    return float(by_averages), float(fraction[np.abs(curves.draws - reflectivity) < 0.002].mean())


def flaw_of_averages(study: Study, rng: np.random.Generator) -> None:
    """Backus reflectivity of thin beds, from averages and by Monte Carlo (figures 1 to 3)"""
    for spread in (0.05, 0.1):
        sand, shale = logged(3150, 1700, 2280, spread), logged(2750, 1250, 2350, 0.6 * spread)
        curves = backus_reflectivity(sand, shale, rng, draw_count=study.size(50_000, 4000))
        half = len(curves.sand_fraction) // 2
        name = f"spread of {spread:.0%}"
        at_half = [curves.from_averages[half], curves.mean[half]]
        study.report(f"{name}: reflectivity at half sand, by averages and Monte Carlo", at_half, 4)
        for level in (0.005, 0.045):
            fractions = read_fractions(curves, level)
            study.report(f"{name}: sand at {level}, by averages and Monte Carlo", fractions)
        study.report(f"{name}: share of negative reflectivities", np.mean(curves.draws[:, 1:] < 0))

    figure, axes = panels(3, 2.8)
    for values, colour, style, label in (
        (curves.high, GREEN, ":", "90th percentile"),
        (curves.from_averages, INK, "-", "From averages"),
        (curves.mean, BLUE, "-", "Monte Carlo mean"),
        (curves.low, RED, ":", "10th percentile"),
    ):
        axes[0].plot(curves.sand_fraction, values, style, color=colour, label=label)
    axes[0].set(xlabel="Sand fraction", ylabel="Reflectivity", title="Shale over thin beds")
    axes[0].legend(loc="upper left")
    for rows, colour, label in (shale, INK, "Shale"), (sand, ORANGE, "Sand"):
        axes[1].hist(rows[:, 0] * rows[:, 2] / 1e6, 40, histtype="step", color=colour, label=label)
    axes[1].set(xlabel="Impedance (km/s g/cm3)", ylabel="Samples", title="The rocks overlap")
    axes[1].legend()
    axes[2].hist(curves.draws[:, 1:].ravel(), 60, density=True, color=BLUE)
    axes[2].set(xlabel="Reflectivity", ylabel="Density", title="All realisations")
    study.save(figure, "flaw_of_averages")


def cross_plot_pitfall(study: Study, rng: np.random.Generator) -> None:
    """Errors of LDA, QDA and kernel-density Bayes on two cross-plots (figures 4 to 7)"""
    count = study.size(4000, 500)
    shale = logged(2750, 1250, 2350, 0.04)
    background = np.array(simulate_intercept_gradient(shale, shale, rng, count))
    cases = {
        "offset": (shale, logged(2730, 1350, 2290, 0.05)),
        "nested": (logged(2750, 1250, 2350, 0.005), logged(2730, 1300, 2315, 0.006)),
    }
    figure, axes = panels(4, 2.8, columns=2)
    for dots, contours, (name, rocks) in zip(axes[:2], axes[2:], cases.items(), strict=True):
        oil = np.array(simulate_intercept_gradient(*rocks, rng, count))
        errors = classification_errors(np.hstack([oil, background]).T, np.arange(2 * count) < count)
        study.report(f"{name} clusters, errors (%)", 100 * np.array(errors), 1)
        for panel in (dots, contours):
            panel.set(xlim=(-0.14, 0.14), ylim=(-0.25, 0.2), xlabel="Intercept", ylabel="Gradient")
        for points, colour, label in (background, INK, "Background"), (oil, RED, "Oil sand"):
            dots.plot(*points, ".", markersize=2, color=colour, label=label)
            outline_density(contours, points[0], points[1], colour)
        dots.set(title=f"{name.capitalize()} clusters")
        contours.set(title="Errors: LDA {:.0%}, QDA {:.0%}, Bayes {:.0%}".format(*errors))
    axes[0].legend(markerscale=4)
    study.save(figure, "cross_plot_pitfall")


def main(arguments: list[str] | None = None) -> None:
    run_study("rock_variability", [flaw_of_averages, cross_plot_pitfall], arguments)


if __name__ == "__main__":
    main()
