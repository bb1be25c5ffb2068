"""The slowest levels of a long ring, followed from the totally asymmetric exclusion process.

`tasep.py` gives the Bethe roots of a few slow levels of that process. `continuation.py` follows
roots while the rates change, in the equations of `one_species.py` or of `three_rate.py`.
`candidates.py` chooses the levels to follow for a given model.
"""
