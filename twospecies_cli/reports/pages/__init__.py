"""Pages of prose and formulas, for a terminal and for LaTeX. Only `formulas` imports sympy."""
