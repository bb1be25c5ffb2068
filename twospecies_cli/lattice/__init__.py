"""From a model to states and moves, and from probabilities to currents, densities and patterns."""
