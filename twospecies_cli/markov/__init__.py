"""Any finite Markov chain in continuous time: its stationary states, evolution and eigenvalues.

Nothing here knows of sites or species. A chain comes in as a `Process` (`process.py`), and
`orbits.py` reduces it by its symmetry. From there:

- `long_run.py` finds the stationary state, with the linear solvers of `equations.py`;
- `means.py` takes means and variances in that state;
- `uniformisation.py` evolves a state in time;
- `eigenvalues/` finds the relaxation spectrum.

The package needs the `spectra` extra.
"""
