"""Traces of pseudo-wells: synthetics, the imagined interpreter, adaptation and wedges."""
