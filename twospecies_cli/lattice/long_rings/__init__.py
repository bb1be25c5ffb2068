"""Stationary currents on rings too large for H, from the exact states of docs/stationary.md."""
