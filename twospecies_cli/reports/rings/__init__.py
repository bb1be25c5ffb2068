"""The reports of the commands that work on a ring."""
