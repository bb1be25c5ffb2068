# The textbook open ASEP of one species. It is integrable at all these rates, as the report says.
# The verdict is about two species, and B takes no part here, so the verdict is degenerate.
name: open ASEP
parameters: {p: 1, q: 1/3, alpha: 1/2, beta: 3/4, gamma: 1/10, delta: 1/5}
rates: {g_A0: p, g_0A: q, g_B0: 0, g_0B: 0, g_AB: 0, g_BA: 0}
left: {0 -> A: alpha, A -> 0: gamma}
right: {A -> 0: beta, 0 -> A: delta}
expect: degenerate
