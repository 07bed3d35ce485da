"""Bayesian inversion of one thin bed (69th EAGE Conference, 2007); start at `inversion`."""
