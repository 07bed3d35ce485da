"""Horizons, grids, ready-made maps and polygons."""
