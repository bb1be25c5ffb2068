"""Every Bethe state of a short ring, by twisting the boundary condition and untwisting it again.

A twist τ changes each equation from log(left / right) = 0 to log(left / right) = τ, with one τ for
each set of roots. The steps are:

- `factor_table.py` and `numeric_equations.py` turn the equations of `tsp show bethe` into numbers;
- `twisted.py` finds all solutions at a generic twist;
- `untwisting.py` takes them to τ = 0;
- `roots.py` runs these steps, and sorts the results into kinds.

`tracking.py` follows the solutions whenever the twist changes.
"""
