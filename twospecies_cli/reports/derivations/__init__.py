"""The reports of `tsp show`."""
