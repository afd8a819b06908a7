\ A big-M of 1e9 on coefficients of 1e-3.
Minimize
 obj: 0 b0 + 0 b1 + 0 b2 + 0 z4 + 0 z5 + 0 over6 + under7
Subject To
 r3: b1 + 1000000000 z4 >= 0
 r4: b2 - 1000000000 z5 <= 0
 r5: b2 + 1000000000 z5 >= 0
 r6: z4 + z5 <= 1
 r7: 381.1 b0 + 0.8051 b1 + 3227 b2 - over6 + under7 = -3.761
 r9: - 167.3 b0 + 0.4782 b1 + 1561 b2 = 1.866
 r10: 590.6 b0 + 0.8652 b1 + 2261 b2 = -7.489
Bounds
 b0 free
 b1 free
 b2 free
Binary
 z4 z5
End
