"""Monte Carlo on long lattices. Only `kernel` imports numba."""
