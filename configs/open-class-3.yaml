# A ranked ASEP with a left end of class 3, where one rate is tied to the others.
name: open ranked ASEP, class 3
parameters: {g: 3, h: 1, a: 2, c: 1, beta: 2}
rates: {g_A0: g, g_0A: h, g_B0: g, g_0B: h, g_AB: g, g_BA: h}
left:
  0 -> A: a
  B -> A: a
  0 -> B: c
  A -> B: c*(a + c - (g - h))/(a + c)
right: {A -> 0: beta, B -> 0: beta}
expect: integrable
