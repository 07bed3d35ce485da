"""Which of a well's curves are the logs that thinres uses, and their conversion to SI units."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thinres.arrays import Floats
from thinres.errors import InputError
from thinres.io.findings import Explained, Findings, listing
from thinres.io.las.curve_units import to_standard_unit
from thinres.io.units import length_unit
from thinres.wells.records import Logs

# For each log, its mnemonics with the most trusted first.
_ALIASES = {
    "vp": "DT DTC DTCO DTP DT4P AC DTCOMP DTLN DTLF DTL BATC DT24 DTCM DTCR DTCT DTSONIC SONIC SON "
    "DELT DELTAT ACCO DTPM DTBC DTSC PSONIC PSLOW VP VELP PVEL VPVEL PWAVE PVELOCITY VCOMP VEL",
    "vs": "DTS DTSM DTSH DT4S ACS DTSHEAR DTSD DTSFAST DTSF DTSX DTSY DTSR DTST DTSXX SSONIC SSLOW "
    "VS VELS SVEL VSVEL SWAVE SVELOCITY VSHEAR",
    "density": "RHOB RHOZ DEN DENS ZDEN RHO DENB RHOM RHO8 ZDNC BDCX DENSITY BDEN SBD SBD2 ROBB "
    "ALCDLC HDEN RHOBC FDC",
    "gamma_ray": "GR GRC SGR GRD GRS HSGR ECGR EHGR HGR GAM GAMMA GAMMARAY GRGC GRR GRN GRAM GRMA "
    "GRAX SGRC GRDE NGR GK CGR HCGR",
    "vshale": "VSH VSHALE VCL VCLAY VSHL VWCL VCLGR VSHGR VOLSHALE VOLCLAY",
    "porosity": "PHIE PHIT PHI POR PORO POROSITY PHIF PORE PORT PIGE PIGN EPOR TPOR PHID",
    "water_saturation": "SW SWE SWT SUWI SWAT SWA SWARCHIE",
}
_RANKS = {
    alias: (log, rank)
    for log, aliases in _ALIASES.items()
    for rank, alias in enumerate(aliases.split())
}
# A suffix such as _EDIT or 2 names a version of a curve. These name something else.
_OTHER_QUANTITY = re.compile(
    r"FLAG|FLG|QC|ERR|SD|STD|UNC|MA|MAT|FL|FLUID|MUD|MIN|MAX|RATIO|VS|VP|AVG|AVE|RMS|IRR|DRY|REL"
    r"|SH|SHALE|CUT|CUTOFF|GAS|OIL|BRINE|WET|FRM|ST|STONELEY|GRAIN|COH|DIFF|RES"
)
_OTHER_DESCRIPTION = re.compile(r"\b(matrix|grain|flag|rms|average velocity)\b", re.IGNORECASE)
_USUAL_VELOCITY_RATIO = 1.35, 4.0
_STONELEY = "DTST"
_NEARLY_AS_COVERED = 0.95


class Curve(NamedTuple):
    """A curve as the file has it. The second of two named ``DT`` is ``DT:2``."""

    mnemonic: str
    unit: str
    description: str
    values: Floats


@dataclass(frozen=True, eq=False)
class SelectedLogs(Explained):
    """``logs`` in SI units, and in ``sources`` the mnemonic that each came from."""

    logs: Logs
    sources: Mapping[str, str]


def given_unit(units: Mapping[str, str], mnemonic: str) -> str | None:
    """The user's unit for a curve, whatever the case; one for ``DT`` serves ``DT:2`` as well."""
    by_name = {key.upper(): unit for key, unit in units.items()}
    return by_name.get(mnemonic) or by_name.get(mnemonic.partition(":")[0])


def recognise(curve: Curve) -> tuple[str, int] | None:
    """The log that a curve is, by its name, and its rank among that log's names."""
    name = curve.mnemonic.partition(":")[0]
    words = re.findall(r"[A-Z0-9]+", name.removeprefix("LFP_"))
    found = _RANKS.get("".join(words))
    if found is None and words and not any(map(_OTHER_QUANTITY.fullmatch, words[1:])):
        stems = "".join(words[:2]), words[0], re.sub(r"(\d|ED|EDIT|COR|CORR|RAW)$", "", words[0])
        found = next((_RANKS[stem] for stem in stems if stem in _RANKS), None)
        if found and found[0] == "vp" and re.fullmatch(r"DT[12]", words[0]):
            # Dipole tools give these names to shear slownesses.
            found = found if re.search("compress|sonic", curve.description, re.I) else None
        found = found and (found[0], found[1] + len(_RANKS))
    if length_unit(curve.unit) or _OTHER_DESCRIPTION.search(curve.description):
        return None
    if found and found[0] in ("vp", "vs"):
        says = {
            word for word in ("shear", "compress", "stoneley") if word in curve.description.lower()
        }
        if "stoneley" in says or (name == _STONELEY and "shear" not in says):
            return None
        if len(says) == 1:
            return "vs" if "shear" in says else "vp", found[1]
    return found


def choose_logs(
    measured_depth: Floats,
    available: Sequence[Curve],
    curves: Mapping[str, str],
    units: Mapping[str, str],
    findings: Findings,
) -> SelectedLogs:
    """For each log take the named curve, or else the best covered of those recognised."""
    for key in curves:
        findings.check_choice("a key of curves", key, _ALIASES)
    for mnemonic in units:
        _named(available, mnemonic, "units", findings)
    available = [
        curve._replace(unit=given_unit(units, curve.mnemonic) or curve.unit) for curve in available
    ]
    logs, sources = {}, {}
    for log in _ALIASES:
        if log not in curves:
            taken = {name.upper() for name in curves.values()}
            free = [curve for curve in available if curve.mnemonic not in taken]
            candidates = _candidates(log, free)
        else:
            candidates = _named(available, curves[log], "curves", findings) if curves[log] else []
        chosen = _best(log, candidates, log in curves, units, findings)
        if chosen:
            sources[log], logs[log] = chosen
    if "vp" in logs and "vs" in logs:
        _check_velocity_ratio(logs["vp"] / logs["vs"], sources, findings)
    return SelectedLogs(Logs(measured_depth, **logs), sources, **findings.explanation())


def _check_velocity_ratio(ratio: Floats, sources: dict[str, str], findings: Findings) -> None:
    typical = np.nanmedian(ratio) if np.isfinite(ratio).any() else 2
    message = (
        f"{sources['vp']} and {sources['vs']} give a median Vp/Vs of {typical:.2f}. Set "
        'curves = {vp = "...", vs = "..."}, or their units, for this well.'
    )
    if typical <= 1:
        raise findings.error(message)
    if not _USUAL_VELOCITY_RATIO[0] <= typical <= _USUAL_VELOCITY_RATIO[1]:
        findings.warn(message)


def _named(available: Sequence[Curve], name: str, key: str, findings: Findings) -> list[Curve]:
    wanted = name.strip().upper()
    found = [c for c in available if wanted in (c.mnemonic, c.mnemonic.partition(":")[0])]
    if not found:
        raise findings.error(
            f"{key} names {name!r}, but its curves are "
            f"{listing([curve.mnemonic for curve in available], 60)}. Correct {key} for this well."
        )
    return found


def _candidates(log: str, available: Sequence[Curve]) -> list[Curve]:
    ranked = [
        (found[1], index)
        for index, curve in enumerate(available)
        if (found := recognise(curve)) and found[0] == log
    ]
    return [available[index] for _, index in sorted(ranked)]


def _best(
    log: str, candidates: list[Curve], is_named: bool, units: Mapping[str, str], findings: Findings
) -> tuple[str, Floats] | None:
    """The mnemonic and SI values of the first candidate that is about as complete as any."""
    usable: list[tuple[Curve, Floats, Findings]] = []
    refusals: list[InputError] = []
    for curve in candidates:
        if not np.isfinite(curve.values).any():
            if is_named and len(candidates) == 1:
                raise findings.error(f"{curve.mnemonic} is all null. Correct curves for this well.")
            findings.note(f"{curve.mnemonic} is all null.")
            continue
        own = Findings(findings.path)
        is_given = given_unit(units, curve.mnemonic) is not None
        try:
            values = to_standard_unit(log, curve.mnemonic, curve.unit, curve.values, is_given, own)
            usable.append((curve, values, own))
        except InputError as refusal:
            refusals.append(refusal)
    if refusals and not usable and (is_named or log in ("vp", "density")):
        raise refusals[0]
    for error in refusals:
        findings.warn(f"a curve was left out: {findings.cause(error)}")
    if not usable:
        return None
    counts = [int(np.isfinite(values).sum()) for _, values, _ in usable]
    index = next(i for i, count in enumerate(counts) if count >= _NEARLY_AS_COVERED * max(counts))
    curve, values, own = usable[index]
    others = [
        f"{c.mnemonic} has {n}"
        for (c, _, _), n in zip(usable, counts, strict=True)
        if c is not curve
    ]
    choice = f" ({listing(others)}); to choose, set curves = {{{log} = ...}} for this well"
    findings.note(
        f"{log} is {curve.mnemonic} in {curve.unit or 'no stated unit'}, with {counts[index]} "
        f"samples{choice if others else ''}."
    )
    findings.notes += own.notes
    findings.warnings += own.warnings
    return curve.mnemonic, values
