"""Geometry, stacks, the tie and wavelet, coloured inversion, picking and attributes."""
