"""Answers drawn from the net pay map: volumes, exceedance, proposed wells and realisations."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from thinres.arrays import Booleans, Floats
from thinres.mapping.distribution import NINETIETH, distribution_summary, quantile
from thinres.mapping.error_field import ErrorField
from thinres.project.settings import Settings
from thinres.runtime.journal import Journal
from thinres.seismic.geometry import Geometry
from thinres.workflow.recommending import Recommendation
from thinres.workflow.region import inside_polygon
from thinres.workflow.survey import Cube, Interval


def error_field(recommendation: Recommendation, geometry: Geometry) -> ErrorField:
    steps = np.array([geometry.step(0), geometry.step(1)]) * geometry.metres_per_unit
    return ErrorField(recommendation.krigings["net_pay"], recommendation.mapped, steps)


def _average(project: Settings, interval: Interval, key: str) -> float | None:
    """The porosity or water saturation of net rock: as stated, or else as the wells logged it."""
    if (stated := getattr(project.volumes, key)) is not None:
        return float(stated)
    logged = [getattr(each.well, key)[each.net & each.inside] for each in interval.crossings]
    values = np.concatenate([[np.nan], *logged])
    return float(np.nanmean(values)) if np.isfinite(values).mean() > 0.5 else None


def volumes(
    project: Settings,
    interval: Interval,
    recommendation: Recommendation,
    geometry: Geometry,
    region: Booleans,
    polygons: Mapping[str, Floats],
    journal: Journal,
) -> dict[str, Any] | None:
    """The summary's ``volumes``, in cubic metres; None on a 2D line, which has no area."""
    if not geometry.cell_area_m2:
        journal.note("A 2D line has no area, so there are no volumes.")
        return None
    errors, mapped = error_field(recommendation, geometry), recommendation.mapped
    porosity, saturation = (
        _average(project, interval, key) for key in ("porosity", "water_saturation")
    )
    if porosity is None and project.volumes.water_saturation is not None:
        journal.warn("There is no hydrocarbon volume without a porosity. Set it under [volumes].")
    factors = {"net_rock_m3": 1.0}
    if porosity is not None:
        factors["pore_m3"] = porosity
        if saturation is not None:
            factors["hydrocarbon_m3"] = porosity * (1 - saturation)

    def within(area: Booleans) -> dict[str, Any]:
        weights = geometry.cell_area_m2 * (area & region)[mapped]
        mean, sd = weights @ recommendation.maps["net_pay"][mapped], errors.sum_sd(weights)
        percentiles = quantile(mean, sd, np.array([-NINETIETH, 0, NINETIETH])).round(3)
        rock = dict(zip(("mean", "p90", "p50", "p10", "sd"), (mean, *percentiles, sd), strict=True))
        return {"mapped_area_m2": weights.sum()} | {
            name: {key: factor * value for key, value in rock.items()}
            for name, factor in factors.items()
        }

    areas = {name: within(inside_polygon(geometry, corners)) for name, corners in polygons.items()}
    for name, area in areas.items():
        if not area["mapped_area_m2"]:
            journal.warn(f"Polygon {name} holds no mapped trace. Check its coordinates.")
    return {
        "porosity": porosity,
        "water_saturation": saturation,
        "whole_map": within(region),
        "polygons": areas,
    }


def locations(
    project: Settings, cube: Cube, net_pay: Floats, net_pay_sd: Floats, journal: Journal
) -> list[dict[str, Any]]:
    """The distribution of net pay at each proposed location."""
    answers = []
    for location in project.locations:
        answer = location.model_dump()
        node = cube.locate(location.x, location.y)
        if node is None or np.isnan(net_pay[node]):
            journal.warn(f"Location {location.name} is not on a mapped trace.")
        else:
            answer |= {
                "iline": cube.geometry.ilines[node[0]],
                "xline": cube.geometry.xlines[node[1]],
            }
            answer |= distribution_summary(float(net_pay[node]), float(net_pay_sd[node]))
        answers.append(answer)
    return answers


def realisations(
    recommendation: Recommendation, geometry: Geometry, count: int, seed: int
) -> Iterator[Floats]:
    """Equally likely net pay maps, which honour the wells and each trace's own distribution."""
    errors, mapped = error_field(recommendation, geometry), recommendation.mapped
    mean, sd = (recommendation.maps[name][mapped] for name in ("net_pay", "net_pay_sd"))
    for number in range(count):
        score = errors.draw(np.random.default_rng([seed, 2, number])) / sd
        values = np.full(mapped.shape, np.nan, np.float32)
        values[mapped] = quantile(mean, sd, score)
        yield values
