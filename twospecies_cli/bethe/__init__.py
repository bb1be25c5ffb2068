"""Numerical roots of the Bethe equations. Needs the `spectra` extra."""

ONLY_RINGS = "tsp has Bethe equations for rings only, and this is an open chain"
