"""Tying wells to the seismic: wavelets, shifts, angles and noise."""
