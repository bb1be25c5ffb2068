"""Any finite Markov chain: where it ends up, how it gets there, and its eigenvalues.

Nothing here knows of sites or species. It needs the `spectra` extra.
"""
