\ A quantity of 1e-13 in place of 0 would show in the revenue.
Maximize
 obj: 0 dn19 + 0 shed12 + 0 up18 + 0 p6 + 0 mu5 + 0 mu9 + 0 pi1 + 0 dn21 + 0 th14 + 0 th15 + 0 mu7 + 0 dn17
   + 0 shed10 + 0 up16 + 0 up20 + 0 shed11 + 0 pi2 + 0 th13 - 556698000000 p4 + 0 p8 + 0 o3 + 0 pi0 + [ 8760000000 pi2 * p4 ] / 2
Subject To
 r1: p6 + shed11 + 1279.91 th13 - 1279.91 th14 = 9.913
 r0: p8 + shed10 - 1413.03 th13 + 1279.91 th14 + 133.12 th15 = 10.84
 r4: - 133.12 pi0 + 133.12 pi2 + 81.13 up18 - 81.13 dn19 = 0
 r3: - 1279.91 pi0 + 1279.91 pi1 - 83.91 up16 + 83.91 dn17 + 1196 up20 - 1196 dn21 = 0
 r2: p4 + shed12 + 133.12 th13 - 133.12 th15 = 44.29
Complements
 c8: shed12 >= 0 perp - pi2 + 25000 >= 0
 c7: shed11 >= 0 perp - pi1 + 25000 >= 0
 c11: up18 >= 0 perp 81.13 th13 - 81.13 th15 + 30.3 >= 0
 c3: p6 >= 0 perp - pi1 + mu7 + 17.72 >= 0
 c1: p4 >= 0 perp - pi2 + o3 + mu5 >= 0
 c14: dn21 >= 0 perp - 1196 th13 + 1196 th14 + 16.63 >= 0
 c12: dn19 >= 0 perp - 81.13 th13 + 81.13 th15 + 30.3 >= 0
 c9: up16 >= 0 perp - 83.91 th13 + 83.91 th14 + 100.4 >= 0
 c5: p8 >= 0 perp - pi0 + mu9 + 11.64 >= 0
 c2: mu7 >= 0 perp - p6 + 128.8 >= 0
 c13: up20 >= 0 perp 1196 th13 - 1196 th14 + 16.63 >= 0
 c4: mu9 >= 0 perp - p8 + 89.41 >= 0
 c10: dn17 >= 0 perp 83.91 th13 - 83.91 th14 + 100.4 >= 0
 c0: mu5 >= 0 perp - p4 + 204.4 >= 0
 c6: shed10 >= 0 perp - pi0 + 25000 >= 0
Bounds
 pi1 free
 th14 free
 th15 free
 pi2 free
 th13 = 0
 0 <= o3 <= 500
 pi0 free
End
