"""Exact stationary states on a ring. docs/stationary.md has the mathematics."""
