"""The stationary state of a ring that is too long for H, from the exact states of the model.

theory/stationary/ defines the kinds of exact state, and the roles T, M and B that the three states
take in them. Throughout this folder, `g` is the rates g_TM, g_MT, g_MB, g_BM, g_TB, g_BT, and
`counts` is the numbers N_T, N_M, N_B of sites in each state.

The way in is `long_ring_steady`. It chooses a kind and asks currents.py for the currents, which
come from a closed form, or from the recursions in ahr.py, second_class.py and single_file.py.
docs/stationary.md describes the method for users.
"""
