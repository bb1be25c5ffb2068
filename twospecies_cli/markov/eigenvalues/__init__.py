"""The eigenvalues of a generator, each with an estimate of its error."""
