"""From a project file to maps: load, calibrate, map, tie to wells, export."""
