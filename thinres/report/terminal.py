"""The few lines with which a command ends."""

from pathlib import Path
from typing import Any

from thinres.runtime.results import MAPS_FILE

ESTIMATOR_LABELS = {
    "net_pay": "recommended",
    "connolly_net_pay": "Connolly",
    "waveform_net_pay": "waveform",
    "reflectivity_net_pay": "Brown",
}


def tie_words(summary: dict[str, Any]) -> str:
    wavelet = summary["wavelet"]
    lines = [
        f"Wavelet: {wavelet['central_frequency_hz']:.0f} Hz, phase {wavelet['phase_deg']:.0f} "
        f"degrees ({wavelet['polarity']} polarity), "
        f"noise {wavelet['noise_to_signal']:.0%} of signal"
    ]
    for well in summary["wells"]:
        tie = "not tied"
        if well["tie_correlation"] is not None:
            tie = f"correlation {well['tie_correlation']:.2f}, shift {well['shift_ms']:+.1f} ms"
        found = f", net {well['net_m']:.1f} of {well['gross_m']:.1f} m" if "net_m" in well else ""
        lines.append(f"  {well['name']}: {tie}{found}")
    return "\n".join(lines)


def reservoir_words(name: str, description: dict[str, Any]) -> str:
    contrast = f"Sand's impedance is {description['impedance_contrast']:+.0%} from shale's"
    lines = [f"{name}: {contrast}" if name else contrast]
    for facies, law in description["bed_laws"].items():
        median = f", median {law['median_m']:.1f} m" if law["beds"] else ""
        lines.append(f"  {law['beds']} {facies} beds{median}: {law['law'].replace('_', ' ')}")
    return "\n".join(lines)


def _blind_table(blind: dict[str, Any]) -> list[str]:
    if not blind["wells"]:
        return [blind["verdict"]]
    columns = {label: blind["estimators"][name] for name, label in ESTIMATOR_LABELS.items()}
    rows = [["Blind wells, m", "found", *columns]]
    for number, name in enumerate(blind["wells"]):
        cells = [
            f"{each['predicted'][number]:.1f} ({each['error'][number]:+.1f})"
            + ("*" if "hit" in each and not each["hit"][number] else " ")
            for each in columns.values()
        ]
        rows.append([f"  {name}", f"{blind['net_m'][number]:.1f}", *cells])
    rows.append(["  RMS error", "", *(f"{each['rms_error']:.1f} " for each in columns.values())])
    hits = (
        f"{each['hits']}/{each['wells']} " if "hits" in each else "" for each in columns.values()
    )
    rows.append(["  In the 80% interval", "", *hits])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in rows
    ]
    return [*table, f"  * outside its interval. {blind['verdict']}", f"  {blind['not_refitted']}"]


def closing_words(summary: dict[str, Any], folder: Path) -> str:
    """A run's volume range, ties, blind-well errors and warnings, and where its files are."""
    name = summary["interval"] and f" in {summary['interval']}"
    lines = ["", f"Mapped {summary['traces']['mapped']:,} traces{name}."]
    if "water_saturation_max" not in summary["settings"]["net"]:
        lines.append("With no saturation cut-off under [net], net pay here means net sand.")
    if volumes := summary["volumes"]:
        for label, area in [("the whole map", volumes["whole_map"]), *volumes["polygons"].items()]:
            rock = {key: value / 1e6 for key, value in area["net_rock_m3"].items()}
            lines.append(
                f"Net rock volume of {label}: mean {rock['mean']:.4g} million m3 "
                f"(P90 {rock['p90']:.4g}, P50 {rock['p50']:.4g}, P10 {rock['p10']:.4g})"
            )
    lines += [tie_words(summary), *_blind_table(summary["blind_wells"])]
    verdict = summary["verdict"]
    if others := [each for each in summary["warnings"] if each not in verdict["reasons"]]:
        lines += ["Warnings:", *(f"  - {warning}" for warning in others)]
    lines += [verdict["advice"], *(f"  - {reason}" for reason in verdict["reasons"])]
    first = "report.html" if summary["settings"]["output"]["report"] else MAPS_FILE
    return "\n".join([*lines, f"Results are in {folder}; start with {first}."])
