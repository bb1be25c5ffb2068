# The bridge model of Evans, Foster, Godrèche and Mukamel: A and B cross in opposite directions.
name: bridge model
parameters: {alpha: 1, beta: 1/3}
rates: {g_A0: 1, g_0A: 0, g_B0: 0, g_0B: 1, g_AB: 1, g_BA: 0}
left: {0 -> A: alpha, B -> 0: beta}
right: {0 -> B: alpha, A -> 0: beta}
expect: boundary-fails
