\ Unbounded, and convex only on the null space of its equalities.
Maximize
 obj: 0 toll0 + 0 toll1 + 0 toll2 + 0 t3 + 0 t4 + 0 t5 + 0 t6 + 0 x7 + 0 x8 + 0 x9 + 0 x10 + 0 x11 + 0 x12 + [ 2 toll0 * x11
   + 2 toll1 * x12 + 2 toll2 * x9 ] / 2
Subject To
 r0: x7 + x10 + x11 = 299.1
 r1: - x7 + x8 - x10 + x12 = 0
 r2: - x8 + x9 = 0
 r3: - x9 - x11 - x12 = -299.1
Complements
 c0: x7 >= 0 perp - t3 + t4 + 0.0004065 x7 + 7.202 >= 0
 c1: x8 >= 0 perp - t4 + t5 + 0.0492 x8 + 11.08 >= 0
 c2: x9 >= 0 perp toll2 - t5 + t6 + 0.0394 x9 + 7.722 >= 0
 c3: x10 >= 0 perp - t3 + t4 + 0.0009951 x10 + 11.36 >= 0
 c4: x11 >= 0 perp toll0 - t3 + t6 + 0.003989 x11 + 12.62 >= 0
 c5: x12 >= 0 perp toll1 - t4 + t6 + 0.08222 x12 + 22.92 >= 0
Bounds
 t3 free
 t4 free
 t5 free
 t6 free
End
