"""H on a ring, for any numeric rates. Needs the `spectra` extra."""
