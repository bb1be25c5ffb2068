"""The objects of the paper for given rates, as the sympy expressions that `tsp show` prints.

Each is derived from a `RenamedModel`: the user's rates, with the states renamed so that the chosen
vacuum is called 0. Equation numbers are those of the paper's arXiv source.
"""
