"""Exact work with irrational numbers and free symbols, by sympy. Rational rates never need it.

sympy's own tests for zero and for a sign can be wrong or inconclusive, so they are not used.
zeros.py proves equalities, with the algebra of kernels.py and the interval arithmetic of
intervals.py; signs.py and inequalities.py prove signs. What cannot be proved is an error.
"""
