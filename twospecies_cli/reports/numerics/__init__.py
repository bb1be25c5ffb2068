"""The reports of the numerical commands."""
