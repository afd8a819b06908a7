\ A portfolio with an elastic budget: the penalty must not be spread over the variances.
Minimize
 obj: 0 x0 + 0 x1 + 0 x10 + 0 x14 + 0 x26 + 0 x27 + 0 x28 + 1000000000 x37 + [ 0.000322 x0^2 + 0.0001436 x0 * x26
   + 0.000296 x26^2 ] / 2
Subject To
 r0: x0 - x1 = 0.125
 r4: x10 = 0.125
 r6: x14 = 0.125
 r12: x26 - x27 + x28 = 0.125
 r16: x0 + 0.00087 x1 + 0.000724 x10 + 0.00733 x14 + x26 + 0.00172 x27 + 0.00172 x28 + x37 = 1
Bounds
 0 <= x0 <= 0.6
 -0.2 <= x26 <= 0.6
End
