\ Feasible, with a big-M of 1e9 beside prices of 1e-3.
Maximize
 obj: 0 price2 + 0 value3 + 0 x4 - 0.157235 x5 + 0 x6 + 0 mu7 + 0 z8 + 0 z9 + 0 z15
Subject To
 r1: x4 + x5 + x6 = 43880
 r2: - x4 >= -18920
 r3: mu7 - 1000000000 z8 <= 0
 r5: - value3 + mu7 >= -0.002391
 r6: x4 - 1000000000 z9 <= 0
 r7: - value3 + mu7 + 1000000000 z9 <= 9.99999999997609e+08
 r8: - x5 >= -18920
 r17: price2 - value3 >= -0.003298
 r18: x6 - 1000000000 z15 <= 0
 r19: price2 - value3 + 1000000000 z15 <= 9.99999999996702e+08
Bounds
 0.02 <= price2 <= 0.3
 value3 free
Binary
 z8 z9 z15
End
