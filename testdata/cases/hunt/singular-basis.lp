\ Subset regression whose two big-M rows give a basis that is singular but for rounding.
Minimize
 obj: 0 b0 + 0 b1 + 0 b2 + 0 z3 + 0 z4 + 0 z5 + over6 + under7 + over8 + under9 + over10 + under11 + under13
   + over14 + over16 + under17 + over18 + under19 + over20 + under21
Subject To
 r1: b0 + 100000000 z3 >= 0
 r3: b1 + 100000000 z4 >= 0
 r4: b2 - 100000000 z5 <= 0
 r5: b2 + 100000000 z5 >= 0
 r6: z3 + z4 + z5 <= 2
 r7: 1397 b0 + 0.02727 b1 + 12840 b2 - over6 + under7 = -14.96
 r8: 848.3 b0 + 0.01587 b1 + 10300 b2 - over8 + under9 = -8.153
 r9: 1821 b0 + 0.01298 b1 + 10610 b2 - over10 + under11 = -13.21
 r10: 738 b0 + 0.0024 b1 + 5266 b2 + under13 = -4.69
 r11: 2241 b0 + 0.004738 b1 + 19540 b2 - over14 = -13.88
 r12: 965.2 b0 + 0.01232 b1 + 9792 b2 - over16 + under17 = -8.227
 r13: 378.8 b0 + 0.04388 b1 + 27600 b2 - over18 + under19 = -11.78
 r14: 957.1 b0 + 0.02912 b1 + 7359 b2 - over20 + under21 = -11.91
Bounds
 b0 free
 b1 free
 b2 free
Binary
 z3 z4 z5
End
