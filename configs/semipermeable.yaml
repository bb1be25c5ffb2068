# A enters and leaves through both reservoirs, and B stays trapped. Both ends are of class 1.
name: semipermeable ends
parameters: {q: 1/3, alpha: 1/2, beta: 3/4, gamma: 1/10, delta: 1/5}
rates: {g_A0: 1, g_0A: q, g_B0: 1, g_0B: q, g_AB: 1, g_BA: q}
left: {0 -> A: alpha, A -> 0: gamma}
right: {A -> 0: beta, 0 -> A: delta}
expect: integrable
