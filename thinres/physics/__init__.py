"""Wavelets, rock models and the seismic response of layers."""
