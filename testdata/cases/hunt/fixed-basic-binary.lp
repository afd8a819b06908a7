\ A binary at -6e-18 in place of 0 counts beside its big-M.
Minimize
 obj: 1e-06 under23 + 0 b2 + 0 b0 + 0 z4 + 0 b1 + 0 b3 + 1e-06 over20 + 0 z7
Subject To
 r6: 0.1 b3 - 10000000 z7 <= 0
 r15: 0.03296 b0 + 779.6 b1 + 69.22 b2 + 32280 b3 - over20 = 6.084
 r8: 0.01 z4 + 0.01 z7 <= 0.01
 r14: 0.0003466 b0 + 3.219 b1 + 0.2161 b2 + 300.9 b3 = 0.04782
 r17: 1.291 b0 + 75320 b1 + 3720 b2 + 2631000 b3 = 417.7
 r0: 1000 b0 - 100000000000 z4 <= 0
 r16: 0.02858 b0 + 1293 b1 - 18.9 b2 + 22430 b3 + under23 = 7.372
Bounds
 b2 free
 b0 free
 b1 free
 b3 free
Binary
 z4 z7
End
