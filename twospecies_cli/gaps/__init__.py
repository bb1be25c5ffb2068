"""The slowest level of a long ring, from the Bethe equations. Needs the `spectra` extra."""
