\ Feasible, with a convex objective of order 1e12.
Maximize
 obj: 0 pi3 + 0 pi1 + 0 th17 + 0 pi0 - 30046800000000 p5 + 0 shed13 + 0 p7 + 0 mu8 + 0 o4 + 0 pi2 + 0 dn20
   + 0 up19 + 0 shed11 + 0 p9 + 0 th18 + 0 shed12 + 0 th15 + 0 th16 + 0 mu6 + 0 mu10 + 0 shed14 + 0 c0_g
   + 0 c9_g + 0 c10_g + 0 c5_g + 0 c8_g + 0 c1_g + 0 c4_g + 0 c2_g + 0 c7_g + 0 c11_g + 0 c3_g + 0 c6_g + [ 1752000000000 pi0 * p5
   - 1752000000000 shed14 * c9_g - 1752000000000.0148 up19 * c10_g - 1752000000000 p9 * c5_g - 17520000000.000144 shed13 * c8_g
   - 1752000000000 mu10 * c4_g - 1752000000000 mu8 * c2_g - 1752000000000 shed12 * c7_g - 1752000000000.0148 dn20 * c11_g
   - 1752000000000 p7 * c3_g - 1752000000000 shed11 * c6_g ] / 2
Subject To
 r1: 10 p5 + 10 p7 + 10 shed11 - 46571 th15 + 46100 th16 + 471 th17 = 2.12
 r2: shed12 + 4610 th15 - 4610 th16 = 0.18
 r3: 1000 shed13 + 47100 th15 - 265100 th17 + 218000 th18 = 292
 r6: - 4610 pi0 + 4610 pi1 = 0
 r0: p5 + p7 + p9 + shed11 + shed12 + shed13 + shed14 = 1.377
 r7: - 4.71 pi0 + 26.51 pi2 - 21.8 pi3 + 21.8 up19 - 21.8 dn20 = 0
 r8: - 21800 pi2 + 21800 pi3 - 21800 up19 + 21800 dn20 = 0
 r5: 4.6571 pi0 - 4.61 pi1 - 0.0471 pi2 = 0
 r4: 1000 p9 + 1000 shed14 + 218000 th17 - 218000 th18 = 693
 c0_g_def: - 0.1 p5 - c0_g = -0.0731
 c9_g_def: - pi3 - c9_g = -3000
 c10_g_def: - 218 th17 + 218 th18 - c10_g = -1.22
 c5_g_def: - pi3 + mu10 - c5_g = -25
 c8_g_def: - 100 pi2 - c8_g = -300000
 c1_g_def: - 0.01 pi0 + 0.01 o4 + 0.01 mu6 - c1_g = 0
 c4_g_def: - p9 - c4_g = -0.611
 c2_g_def: - p7 - c2_g = -0.921
 c7_g_def: - pi1 - c7_g = -3000
 c11_g_def: 218 th17 - 218 th18 - c11_g = -1.22
 c3_g_def: - pi0 + mu8 - c3_g = -19.7
 c6_g_def: - pi0 - c6_g = -3000
Bounds
 pi3 free
 pi1 free
 th17 free
 pi0 free
 0 <= o4 <= 500
 pi2 free
 th18 free
 th15 free
 th16 free
SOS
 c0: S1:: mu6:1 c0_g:2
 c9: S1:: shed14:1 c9_g:2
 c10: S1:: up19:1 c10_g:2
 c5: S1:: p9:1 c5_g:2
 c8: S1:: shed13:1 c8_g:2
 c1: S1:: p5:1 c1_g:2
 c4: S1:: mu10:1 c4_g:2
 c2: S1:: mu8:1 c2_g:2
 c7: S1:: shed12:1 c7_g:2
 c11: S1:: dn20:1 c11_g:2
 c3: S1:: p7:1 c3_g:2
 c6: S1:: shed11:1 c6_g:2
End
