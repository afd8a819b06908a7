\ A big-M of 1e6 sets the units of coefficients of 1e-4, so that the objective is tiny in the engine.
Minimize
 obj: - 590282.0346 b0 - 61663.34 b1 - 55689.27462 b2 + [ 7526993818 b0^2 + 1.3655560138e+08 b1^2 + 6.647365642e+07 b2^2
   + 1.3165268732e+09 b0 * b2 + 1.416670228e+08 b1 * b2 + 1016022176 b0 * b1 ] / 2 + 24.2972777
Subject To
 r0: b0 - 1000000 z3 <= 0
 r1: b0 + 1000000 z3 >= 0
 r3: b1 + 1000000 z4 >= 0
 r4: b2 - 1000000 z5 <= 0
 r5: b2 + 1000000 z5 >= 0
 r6: z3 + z4 + z5 <= 2
Bounds
 b0 free
 b1 free
 b2 free
Binary
 z3 z4 z5
End
