"""Numerical roots of the Bethe equations. Needs the `spectra` extra."""
