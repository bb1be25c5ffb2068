"""The elements of a report, and how text, LaTeX and HTML set them. Only `formulas` needs sympy."""
