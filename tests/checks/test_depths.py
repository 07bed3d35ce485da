"""Tops and checkshots in any kind of depth, and from any datum, meet the same rock."""

import numpy as np
import pytest
from deliveries import FOOT, alarm_of, assert_same_wells, drafted, load, loads_clean
from reader_files import mentions


def vertical(entry, delivery):
    """Each of a loaded well's tops below sea level, and in time."""
    well, datum = entry.well, delivery.logs(entry.well.name)[1]
    return [
        (well.at(well.vertical_depth, each), datum, well.at(well.time, each))
        for each in entry.depths[""]
    ]


@pytest.mark.parametrize(
    ("headings", "value"),
    [
        ("Well,Formation,Top Depth (TVDSS)", lambda tvd, datum, time: tvd - datum),
        ("Well,Formation,TVD (ft)", lambda tvd, datum, time: tvd / FOOT),
        (
            "Depths are in metres below sea level\nWell,Formation,Depth",
            lambda tvd, datum, time: tvd - datum,
        ),
        ("Well,Formation,Z", lambda tvd, datum, time: datum - tvd),
        ("# SRD: 70 m\nWell,Formation,TVD SRD", lambda tvd, datum, time: tvd - datum + 70),
        ("Well,Formation,TWT (s)", lambda tvd, datum, time: time / 1000),
    ],
)
def test_tops_in_other_kinds_of_depth(delivery, clean, headings, value):
    lines = [headings]
    for entry in clean.wells:
        name = entry.well.name
        lines += [
            f"{name},{key} sand,{value(*each)}"
            for key, each in zip(("top", "base"), vertical(entry, delivery), strict=True)
        ]
        delivery.wells[name] |= {"top": "top sand", "base": "base sand", "tops": "wells/tops.csv"}
    (delivery.folder / "wells/tops.csv").write_text("\n".join(lines))
    loads_clean(delivery, clean)
    assert_same_wells(load(drafted(delivery))[0], clean)


def test_tops_in_feet_that_do_not_say_so(delivery, clean):
    lines = ["Well,Surface,MD"]
    for name, well in delivery.wells.items():
        lines += [f"{name},{key},{well[key] / FOOT}" for key in ("top", "base")]
        well |= {"top": "top", "base": "base", "tops": "wells/tops.csv"}
    (delivery.folder / "wells/tops.csv").write_text("\n".join(lines))
    assert mentions(loads_clean(delivery, clean)[1].warnings, "only in ft")


def test_a_top_far_from_its_horizon_raises_an_alarm(delivery):
    path = delivery.wells["SYN-2"]["checkshots"]
    delivery.write_table(path, "MD (m),TWT (ms)", delivery.table(path) - np.array([0, 300]))
    assert "SYN-2: its top" in alarm_of(delivery)


def test_tops_as_intervals(delivery, clean):
    lines = ["Well,Stratigraphical Unit,Top,Bottom"]
    for name, well in delivery.wells.items():
        lines += [f"{name},Cap,1500,{well['top']}", f"{name},Target,{well['top']},{well['base']}"]
        well |= {"top": "Target", "base": "Target", "tops": "wells/tops.csv"}
    (delivery.folder / "wells/tops.csv").write_text("\n".join(lines))
    loads_clean(delivery, clean)
    assert_same_wells(load(drafted(delivery))[0], clean)


@pytest.mark.parametrize("place", ["file", "project", "cube", "nowhere"])
def test_checkshots_below_a_seismic_datum(delivery, clean, place):
    well = delivery.wells["SYN-2"]
    shots = delivery.table(well["checkshots"]) + np.array([50 - delivery.logs("SYN-2")[1], 0])
    title = "# Seismic reference datum (SRD): 50 m above MSL\n" * (place == "file")
    delivery.write_table(well["checkshots"], f"{title}TVD SRD (m),TWT (ms)", shots)
    delivery.project["seismic"]["datum_elevation_m"] = 50 if place == "project" else None
    delivery.write_cube("SEISMIC DATUM: 164 FT" * (place == "cube"))
    if place == "nowhere":
        assert "datum_elevation_m under [seismic]" in alarm_of(delivery)
    else:
        loads_clean(delivery, clean)


def test_seismic_datums_that_differ_raise_an_alarm(delivery):
    path = delivery.wells["SYN-2"]["checkshots"]
    delivery.write_table(path, "# SRD = 50 m\nMD (m),TWT (ms)", delivery.table(path))
    delivery.write_cube("SEISMIC DATUM: MSL")
    assert "0 m for the seismic, 50 m for SYN-2" in alarm_of(delivery)


@pytest.mark.parametrize("with_tvdss", [False, True])
def test_a_neighbours_checkshots_go_by_depth_below_sea_level(delivery, clean, with_tvdss):
    slanted, datum = clean.wells[0].well, delivery.logs("SYN-1")[1]
    depth, time = delivery.table(delivery.wells["SYN-1"]["checkshots"]).T
    below_sea = np.interp(depth, slanted.measured_depth, slanted.vertical_depth) - datum
    well = delivery.wells["SYN-2"]
    delivery.write_table(well["checkshots"], "TVDSS (m),TWT (ms)", np.c_[below_sea, time])
    expected = delivery.load()[0]
    well["checkshots"] = delivery.wells["SYN-1"]["checkshots"]
    if with_tvdss:
        headings = "# Well: Far-9\nMD (m),TVDSS (m),TWT (ms)"
        well["checkshots"] = delivery.write_table(
            "far.csv", headings, np.c_[depth, below_sea, time]
        )
    assert_same_wells(delivery.load()[0], expected)
