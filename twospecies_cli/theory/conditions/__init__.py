"""The values of free symbols at which a model is integrable."""
