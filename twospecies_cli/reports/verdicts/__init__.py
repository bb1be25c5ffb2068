"""The reports of `tsp classify`, `tsp families` and `tsp charge`."""
