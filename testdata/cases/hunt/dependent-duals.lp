\ No reference bus, so that one of the conditions on the prices follows from the others.
Maximize
 obj: - 9200000 n0 + 396000 pi1 + 5016000 pi2 + 1496000 pi3 - 96800 p4 + 0 mu5 - 580800 p6 - 10560000 mu7
   - 88000000 shed8 - 8800000000 shed9 - 88000000 shed10 + 0 th11 + 0 th12 + 0 th13 - 3080000 up14 - 3080000 dn15
   - 448.8 up16 - 448.8 dn17 - 1056000 up18 - 105600000 dn19 + 28.12 pi20 + 38.48 pi21 + 1.332 pi22 - 8.14 p23
   + 0 mu24 - 48.84 p25 - 0.888 mu26 - 7400 shed27 - 7400 shed28 - 7400000 shed29 + 0 th30 + 0 th31 + 0 th32
   - 259 up33 - 259 dn34 - 0.03774 up35 - 37740 dn36 - 8.88 up37 - 88.8 dn38
Subject To
 r0: p4 + p6 + shed8 + 100 shed9 + shed10 = 272
 r1: 1000 p6 + 1000 shed8 - 270200000 th11 + 292000 th12 + 2410000 th13 = 45000
 r2: 10000 shed9 + 2920000 th11 - 29200 th12 = 5700
 r3: 10 p4 + 10 shed10 + 2410000 th11 - 24100 th13 = 1700
 r4: - 0.292 pi1 + 2.92 pi2 - 0.27 up14 + 0.27 dn15 - 0.022 up18 + 2.2 dn19 = 0
 r5: - 2410 pi1 + 2410 pi3 + 1.5 up16 - 1.5 dn17 = 0
 r6: 1000 p23 + 1000 p25 + 1000 shed27 + 1000 shed28 + 1000000 shed29 = 270000
 r7: p25 + shed27 - 2702 th30 + 2.92 th31 + 2410000 th32 = 38
 r8: 1000 shed28 + 292000 th30 - 2920 th31 = 52000
 r9: 0.1 p23 + 100 shed29 + 241 th30 - 241000 th32 = 18
 r10: - 0.292 pi20 + 0.292 pi21 - 0.27 up33 + 0.27 dn34 - 0.0022 up37 + 0.022 dn38 = 0
 r11: - 2410000 pi20 + 24100 pi22 + 1500 up35 - 1500000000 dn36 = 0
Complements
 c0: mu5 >= 0 perp 2.3 n0 - 0.01 p4 >= 0
 c1: p4 >= 0 perp - 0.1 pi3 + 0.1 mu5 + 1.1 >= 0
 c2: 10 mu7 >= 0 perp - p6 + 120 >= 0
 c3: p6 >= 0 perp - pi1 + 10 mu7 + 66 >= 0
 c4: shed8 >= 0 perp - 0.1 pi1 + 1000 >= 0
 c5: 100 shed9 >= 0 perp - 0.01 pi2 + 10 >= 0
 c6: shed10 >= 0 perp - 10 pi3 + 100000 >= 0
 c7: up14 >= 0 perp - 270 th11 + 2.7 th12 + 3.5 >= 0
 c8: dn15 >= 0 perp 27000 th11 - 270 th12 + 350 >= 0
 c9: 0.001 up16 >= 0 perp 150000 th11 - 1500 th13 + 51 >= 0
 c10: 0.001 dn17 >= 0 perp - 150000 th11 + 1500 th13 + 51 >= 0
 c11: up18 >= 0 perp - 2200000 th11 + 22000 th12 + 120000 >= 0
 c12: 100 dn19 >= 0 perp 2200 th11 - 22 th12 + 120 >= 0
 c13: mu24 >= 0 perp 230 n0 - p23 >= 0
 c14: p23 >= 0 perp - 1e-05 pi22 + 0.001 mu24 + 0.011 >= 0
 c15: 0.01 mu26 >= 0 perp - p25 + 120 >= 0
 c16: p25 >= 0 perp - 10 pi20 + 0.1 mu26 + 660 >= 0
 c17: shed27 >= 0 perp - pi20 + 10000 >= 0
 c18: shed28 >= 0 perp - 1000 pi21 + 10000000 >= 0
 c19: 1000 shed29 >= 0 perp - 0.001 pi22 + 1000 >= 0
 c20: up33 >= 0 perp - 270000 th30 + 2700 th31 + 350000 >= 0
 c22: 0.001 up35 >= 0 perp 1500000 th30 - 1500000000 th32 + 51000 >= 0
 c23: 1000 dn36 >= 0 perp - 1500 th30 + 1500000 th32 + 51 >= 0
 c24: 0.1 up37 >= 0 perp - 22 th30 + 0.22 th31 + 120 >= 0
Bounds
 0 <= n0 <= 2
 pi1 free
 pi2 free
 pi3 free
 th11 = 0
 th12 free
 th13 free
 pi20 free
 pi21 free
 pi22 free
 th30 = 0
 th31 free
 th32 free
General
 n0
End
