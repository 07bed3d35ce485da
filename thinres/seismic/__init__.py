"""Survey geometry, spectra, coloured inversion, picking and attributes."""
