\ Three equalities with large terms hold one rent at 0.
Maximize
 obj: 24204750 pi2 + 14449005 pi3 - 33763575 mu7 + 0 mu5 - 1000000000 n0 + 0 th11 - 682774.4 up29 - 2430321 p6
   - 13855000 shed24 - 13855000 shed25 + 3439536 pi1 - 205125 p4 + 968741.6 pi18 - 13855 p19 + 0 th26
   + 0 mu20 + 1.4968942e+06 pi17 + 199401.16 pi16 - 205125000 shed9 + 0 th12 - 13855000 shed23 - 2280533 mu22
   + 0 th13 + 0 th27 + 0 th28 - 164154.04 p21 - 682774.4 dn30
Subject To
 r5: - 1729.6 pi1 - 12.02 pi2 + 1741.62 pi3 = 0
 r7: p21 + shed24 + 6653 th26 - 6665.02 th27 + 12.02 th28 = 2701
 r10: - 6653 pi16 + 6665.02 pi17 - 12.02 pi18 + 12.02 up29 - 12.02 dn30 = 0
 r4: - 6653 pi1 + 6665.02 pi2 - 12.02 pi3 = 0
 r1: p6 + shed9 + 6653 th11 - 6665.02 th12 + 12.02 th13 = 2950
 r0: p4 - 8382.6 th11 + 6653 th12 + 1729.6 th13 = 419.2
 r2: 1729.6 th11 + 12.02 th12 - 1741.62 th13 = 1761
 r8: shed25 + 1729.6 th26 + 12.02 th27 - 1741.62 th28 = 1748
 r6: p19 + shed23 - 8382.6 th26 + 6653 th27 + 1729.6 th28 = 359.8
 r9: 8382.6 pi16 - 6653 pi17 - 1729.6 pi18 = 0
 r11: - 1729.6 pi16 - 12.02 pi17 + 1741.62 pi18 - 12.02 up29 + 12.02 dn30 = 0
Complements
 c5: shed9 >= 0 perp - pi2 + 25000 >= 0
 c9: mu20 >= 0 perp 3578 n0 - p19 >= 0
 c14: shed24 >= 0 perp - pi17 + 25000 >= 0
 c2: mu7 >= 0 perp - p6 + 4115 >= 0
 c3: p6 >= 0 perp - pi2 + mu7 + 296.2 >= 0
 c15: shed25 >= 0 perp - pi18 + 25000 >= 0
 c11: mu22 >= 0 perp - p21 + 4115 >= 0
 c1: p4 >= 0 perp - pi1 + mu5 + 25 >= 0
 c0: mu5 >= 0 perp 3578 n0 - p4 >= 0
 c13: shed23 >= 0 perp - pi16 + 25000 >= 0
 c16: up29 >= 0 perp - 12.02 th27 + 12.02 th28 + 1232 >= 0
 c10: p19 >= 0 perp - pi16 + mu20 + 25 >= 0
 c12: p21 >= 0 perp - pi17 + mu22 + 296.2 >= 0
Bounds
 pi2 free
 pi3 free
 0 <= n0 <= 3
 th11 free
 pi1 free
 pi18 free
 th26 free
 pi17 free
 pi16 free
 th12 free
 th13 free
 th27 free
 th28 free
General
 n0
End
