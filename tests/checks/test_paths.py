"""A slanted well's path, however it is delivered, puts the well in the same place."""

import numpy as np
import pytest
from deliveries import CURVES, FOOT, loads_clean
from reader_files import mentions


def stations_of(delivery, clean):
    """MD, inclination, azimuth, TVD, north and east of the slanted well, every 30 m in its logs."""
    entry = delivery.wells["SYN-1"]
    well, survey = clean.wells[0].well, delivery.table(entry["deviation"])
    rows = np.append(np.arange(0, len(well.x) - 100, 200), -1)
    angles = (np.interp(well.measured_depth[rows], survey[:, 0], survey[:, at]) for at in (1, 2))
    offsets = well.y[rows] - entry["y"], well.x[rows] - entry["x"]
    return np.column_stack(
        [well.measured_depth[rows], *angles, well.vertical_depth[rows], *offsets]
    )


def test_a_path_in_feet_that_does_not_say_so(delivery, clean):
    path = delivery.wells["SYN-1"]["deviation"]
    delivery.write_table(path, "MD,Incl,Azim", delivery.table(path)[:, :3] / [FOOT, 1, 1])
    assert mentions(loads_clean(delivery, clean)[1].warnings, "so ft was taken")


@pytest.mark.parametrize("on_map", [False, True])
def test_a_path_from_a_deep_tie_in_keeps_its_positions(delivery, clean, on_map):
    well, stations = delivery.wells["SYN-1"], stations_of(delivery, clean)
    stations[:, 4:] += on_map * np.array([well["y"], well["x"]])
    delivery.write_table(
        well["deviation"], "MD (m),INC,AZI,TVD (m),Northing (m),Easting (m)", stations
    )
    loads_clean(delivery, clean, 0.5)


def test_a_deep_tie_in_without_positions_raises_an_alarm(delivery, clean):
    stations = stations_of(delivery, clean)[:, :4]
    delivery.write_table(delivery.wells["SYN-1"]["deviation"], "MD (m),INC,AZI,TVD (m)", stations)
    assert mentions(delivery.load()[1].alarms, "well SYN-1 starts at")


def test_a_path_among_the_logs_is_used(delivery, clean):
    entry, well = delivery.wells["SYN-1"], clean.wells[0].well
    rows, datum = delivery.logs("SYN-1")
    rows = np.column_stack([rows, well.x, well.y, well.vertical_depth - datum])
    del entry["deviation"]
    delivery.write_las(
        entry["las"], "SYN-1", rows, [*CURVES, "X.M", "Y.M", "TVDSS.M"], f"EKB.M {datum} :"
    )
    loads_clean(delivery, clean)
