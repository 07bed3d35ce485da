"""Statistical uncertainty of seismic net pay estimations (Connolly and Kemper, 2007).

The paper's wells and models are not published. Here soft sands and shales have power-law beds,
and a metre of either is a millisecond. Filters are trapezoids, where the paper has Butterworths.
"""

from itertools import pairwise

import numpy as np
from _papers import (
    Study,
    layered_wells,
    measure_whole,
    model_rock,
    model_statistics,
    run_study,
    trapezoid_survey,
)

from thinres.arrays import Floats
from thinres.estimators.connolly import Connolly
from thinres.geology.bed_laws import BedLaw, fit_bed_law
from thinres.geology.pseudo_wells import Prior, draw_pseudo_wells
from thinres.geology.statistics import WellStatistics
from thinres.physics.wavelets import Corners
from thinres.report.drawing import BLUE, GREY, INK, ORANGE, Margins, colour_bar, panels
from thinres.simulation.examples import Examples
from thinres.simulation.simulator import Simulator
from thinres.simulation.synthetics import SeismicModel

SAND_BEDS = BedLaw("power_law", (1.0,), 0.7, np.array([12.0]), {})
SHALE_BEDS = BedLaw("power_law", (1.3,), 0.7, np.array([12.0]), {})
GROSS_MAX_M = 100.0


def statistics(spread: float) -> WellStatistics:
    rocks = {
        "sand": model_rock(2000, 1100, 1950, spread),
        "shale": model_rock(2000, 800, 2350, spread),
    }
    return model_statistics(rocks, SAND_BEDS, SHALE_BEDS)


def simulator(band: Corners, spread: float, noise: float) -> Simulator:
    """``noise`` is the RMS of noise with the wavelet's spectrum, as a reflection coefficient."""
    wavelet, probe = trapezoid_survey(band, GROSS_MAX_M + 10)
    power = wavelet.amplitude**2
    power *= noise**2 / (2 * np.trapezoid(power, wavelet.frequency))
    model = SeismicModel(wavelet, power if noise else None, chi_deg=20 if spread else 0)
    return Simulator(statistics(spread), Prior(GROSS_MAX_M, contrast_sd=0), model, probe)


def examples(source: Simulator, count: int, rng: np.random.Generator) -> Examples:
    batches = (
        draw_pseudo_wells(source.statistics, source.prior, 1000, rng) for _ in range(count // 1000)
    )
    return Examples.joined([measure_whole(source, wells, rng)[0] for wells in batches])


def seismic_net_to_gross(wells: Examples) -> Floats:
    return wells.net_m / wells.measured.apparent_thickness_ms


def layering(study: Study, rng: np.random.Generator) -> None:
    """Five packages of 100 ms, calibrated on the first (figure 1)"""
    beds: dict[str, list[float]] = {
        "A: even, 70% sand": [7, 10 / 3] * 9 + [7],
        "B: even, 50% sand": [5, 50 / 9] * 9 + [5],
        "C: even, 30% sand": [3, 70 / 9] * 9 + [3],
        "D: blocky": [22, 56, 22],
        "E: uneven": [4, 10, 4, 19, 26, 19, 4, 10, 4],
    }
    thickness = np.array([each + [0.0] * (19 - len(each)) for each in beds.values()])
    source = simulator((6, 10, 40, 60), 0, 0)
    probe, rocks = source.probe, source.statistics.rocks
    properties = np.array([rocks["sand"].mean, rocks["shale"].mean])
    wells = layered_wells(np.arange(19) % 2, thickness, properties)
    picked, traces = measure_whole(source, wells, rng)
    measured = picked.measured
    true = wells.net_m / measured.apparent_thickness_ms
    predicted = measured.mean_impedance * true[0] / measured.mean_impedance[0]
    study.report("true seismic net-to-gross (%)", 100 * true, 0)
    study.report("predicted (%)", 100 * predicted, 0)

    figure, axes = panels(5, 3.0, margins=Margins(left=0.55, right=0.2))
    impedance = -traces @ probe.impedance_matrix
    time = probe.time(np.arange(impedance.shape[1], dtype=float)) - probe.centre_ms + 50
    contrast = source.statistics.contrast(0)
    for number, (panel, name) in enumerate(zip(axes, beds, strict=True)):
        edges = np.append(0, thickness[number].cumsum())
        panel.stairs(
            contrast * wells.sand[number], edges, orientation="horizontal", fill=True, color=ORANGE
        )
        panel.plot(impedance[number], time, color=INK)
        panel.set(ylim=(130, -30), xlim=(-0.2, 0.12), title=name)
        panel.set(xlabel=f"True {true[number]:.0%}, predicted {predicted[number]:.0%}")
    axes[0].set(ylabel="Time (ms)")
    study.save(figure, "layering")


def bed_laws(study: Study, rng: np.random.Generator) -> None:
    """Power laws recovered from 300 beds of each rock (figure 2)"""
    figure, axes = panels(2, 2.6)
    for panel, name, law in zip(axes, ("Sand", "Shale"), (SAND_BEDS, SHALE_BEDS), strict=True):
        fitted = fit_bed_law(law.draw((300,), rng), law.resolution_m, "power_law")
        study.report(f"{name} exponent, true and fitted", [*law.parameters, *fitted.parameters])
        beds = fitted.thickness_m
        panel.loglog(beds, np.arange(len(beds), 0, -1), ".", color=GREY)
        panel.loglog(beds, len(beds) * fitted.exceedance(beds), color=BLUE)
        panel.set(xlabel="Thickness (m)", ylabel="Beds at least as thick", title=name)
        panel.set_xticks([1, 3, 10, 30], ["1", "3", "10", "30"])
        panel.set_yticks([1, 10, 100], ["1", "10", "100"])
        panel.minorticks_off()
    study.save(figure, "bed_laws")


def uncertainty_table(study: Study, rng: np.random.Generator) -> None:
    """The error in seismic net-to-gross against apparent thickness and itself (figures 4 and 6)"""
    source = simulator((8, 12, 80, 100), 0.04, 0.01)
    known, other = (examples(source, study.size(40_000, 2000), rng) for _ in range(2))
    model = Connolly.from_examples(known, source.wedge(65), 1.0, linear=False)
    maps, truth = model.from_measurements(other.measured), seismic_net_to_gross(other)
    estimate, apparent = maps["seismic_net_to_gross"], other.measured.apparent_thickness_ms
    error = estimate - truth

    def rms_between(values: Floats, edges: list[float]) -> list[float]:
        bins = ((values >= low) & (values < high) for low, high in pairwise(edges))
        return [float(np.sqrt(np.mean(error[inside] ** 2))) for inside in bins]

    study.report(
        "sd at 10-25, 25-40, 40-55, 55-70, 70-100 ms",
        rms_between(apparent, [10, 25, 40, 55, 70, 100]),
        3,
    )
    moderate = np.where((apparent > 25) & (apparent < 55), estimate, np.nan)
    study.report(
        "sd by fifths of the estimate, at 25-55 ms",
        rms_between(moderate, [0, 0.2, 0.4, 0.6, 0.8, 1.01]),
        3,
    )
    covered = np.abs(error) < 2 * maps["seismic_net_to_gross_sd"]
    study.report("share of other pseudo-wells within two sd", covered.mean())

    figure, axes = panels(4, 2.4, margins=Margins(left=0.55, right=0.7))
    for panel, low in zip(axes, (20, 44, 68), strict=False):
        inside = (apparent > low) & (apparent < low + 8)
        panel.plot(
            other.measured.mean_impedance[inside], truth[inside], ".", markersize=1.5, color=BLUE
        )
        panel.set(ylim=(0, 1.2), xlabel="Mean impedance", title=f"{low}-{low + 8} ms")
    axes[0].set(ylabel="Seismic net-to-gross")
    extent = (0, 1, 0, model.sd.greatest_ms)
    image = axes[3].imshow(model.sd.values, origin="lower", extent=extent, aspect="auto", vmax=0.25)
    colour_bar(axes[3], image, "max")
    axes[3].set(xlabel="Seismic net-to-gross", ylabel="Apparent thickness (ms)", title="Its sd")
    study.save(figure, "uncertainty")


def low_frequencies(study: Study, rng: np.random.Generator) -> None:
    """Scatter from layering alone at 60-68 ms, as low frequencies are lost (figure 5)"""
    low_cuts = [(2, 4), (4, 8), (8, 12), (12, 16)][:: study.size(1, 2)]
    figure, axes = panels(len(low_cuts), 2.4)
    for panel, (cut, full) in zip(axes, low_cuts, strict=True):
        wells = examples(simulator((cut, full, 80, 100), 0, 0), study.size(20_000, 1000), rng)
        wells = wells.take(np.flatnonzero(np.abs(wells.measured.apparent_thickness_ms - 64) < 4))
        amplitude, truth = wells.measured.mean_impedance, seismic_net_to_gross(wells)
        slope = float(amplitude @ truth / (amplitude @ amplitude))
        study.report(f"sd with a low cut of {cut}-{full} Hz", np.std(truth - slope * amplitude), 3)
        panel.plot(amplitude, truth, ".", markersize=2, color=BLUE)
        panel.axline((0, 0), slope=slope, color=INK, linewidth=0.8)
        panel.set(ylim=(0, 1.2), xlabel="Mean impedance", title=f"{cut}-{full}-80-100 Hz")
    axes[0].set(ylabel="Seismic net-to-gross")
    study.save(figure, "low_frequencies")


def main(arguments: list[str] | None = None) -> None:
    run_study("uncertainty", [layering, bed_laws, uncertainty_table, low_frequencies], arguments)


if __name__ == "__main__":
    main()
