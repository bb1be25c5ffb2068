"""Irrational numbers and expressions in symbols, by sympy. Rational rates never need it."""
