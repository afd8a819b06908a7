\ A bound of 1e9, left by a big-M, beside a least-squares optimum of 1e-4.
Minimize
 obj: 8385.64650812 b0 + 0 z5 + 5584.618454136 b2 + [ 5.80527221768e+07 b0^2 + 1.64951292244e+07 b2^2
   + 5.77820838632e+07 b0 * b2 ] / 2 + 3.276663357802
Subject To
 r5: b2 + 1000000000 z5 >= 0
Bounds
 b0 free
 b2 free
Binary
 z5
End
