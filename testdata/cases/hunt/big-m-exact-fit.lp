\ Two of three features fit exactly, behind big-Ms of 1e9.
Minimize
 obj: 0 under15 + 0 b1 + 0 z3 + 0 z5 + 0 over8 + 0 b2 + under9 + 0 over10 + 0 b0 + 0 z4 + 0 under13
Subject To
 r4: b2 - 1000000000 z5 <= 0
 r6: z3 + z4 + z5 <= 2
 r0: b0 - 1000000000 z3 <= 0
 r9: 38.51 b0 + 0.4384 b1 + 3.107 b2 - over10 = 7.317
 r10: 73.05 b0 + 0.0532 b1 + 4.054 b2 + under13 = 8.707
 r11: 46.68 b0 + 0.3322 b1 + 3.175 b2 + under15 = 7.74
 r2: b1 - 1000000000 z4 <= 0
 r3: b1 + 1000000000 z4 >= 0
 r1: b0 + 1000000000 z3 >= 0
 r5: b2 + 1000000000 z5 >= 0
 r8: 49.49 b0 + 0.1935 b1 + 4.942 b2 - over8 + under9 = 11.56
Bounds
 b1 free
 b2 free
 b0 free
Binary
 z3 z5 z4
End
