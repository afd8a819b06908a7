\ Problem name: nash-12-1
Maximize
 obj: 0 p0 + 0 p1 + 0 p2 + 0 p3 + 0 p4 + 0 p5 + 0 p6 + 0 p7 + 0 p8 + 0 p9 + 0 p10 + 0 p11 + 0 q0 + 0 q1
   + 0 q2 + 0 q3 + 0 q4 + 0 q5 + 0 q6 + 0 q7 + 0 q8 + 0 q9 + 0 q10 + 0 q11 + value_p + value_q
Subject To
 mix_p: p0 + p1 + p2 + p3 + p4 + p5 + p6 + p7 + p8 + p9 + p10 + p11 = 1
 mix_q: q0 + q1 + q2 + q3 + q4 + q5 + q6 + q7 + q8 + q9 + q10 + q11 = 1
Complements
 reply_p0: p0 >= 0 perp - 80 q0 - 87 q1 - 42 q2 - 62 q3 - 49 q4 - 25 q5 - 14 q6 - 90 q7 - 45 q8 - 78 q9
   - 51 q10 - 96 q11 + value_p >= 0
 reply_p1: p1 >= 0 perp - 45 q0 - 63 q1 - 60 q2 - 20 q3 - 2 q4 - 18 q5 - 21 q6 - 93 q7 - 79 q8 - 17 q9
   - 2 q10 - 47 q11 + value_p >= 0
 reply_p2: p2 >= 0 perp - 86 q0 - 61 q1 - 26 q2 - 18 q3 - 78 q4 - 60 q5 - 22 q6 - 70 q7 - 30 q8 - 89 q9
   - 87 q10 - 49 q11 + value_p >= 0
 reply_p3: p3 >= 0 perp - 26 q0 - 57 q1 - 74 q2 - 7 q3 - 75 q4 - 17 q5 - 78 q6 - 60 q7 - 23 q8 - 32 q9
   - 7 q10 - 62 q11 + value_p >= 0
 reply_p4: p4 >= 0 perp - 62 q0 - 37 q1 - 23 q2 - 95 q3 - 62 q4 - 8 q5 - 18 q6 - 52 q7 - 17 q8 - 57 q9
   - 24 q10 - 40 q11 + value_p >= 0
 reply_p5: p5 >= 0 perp - 52 q0 - 31 q1 - 58 q2 - 7 q3 - 100 q4 - 63 q5 - 32 q6 - 49 q7 - 84 q8 - 85 q9
   - 88 q10 - 29 q11 + value_p >= 0
 reply_p6: p6 >= 0 perp - 88 q0 - 53 q1 - 4 q2 - 70 q3 - 55 q4 - 31 q5 - 7 q6 - 79 q7 - 6 q8 - 52 q9 - 76 q10
   - 4 q11 + value_p >= 0
 reply_p7: p7 >= 0 perp - 41 q0 - 90 q1 - 48 q2 - 94 q3 - 25 q4 - 92 q5 - 78 q6 - 11 q7 - 33 q8 - 75 q9
   - 37 q10 - 25 q11 + value_p >= 0
 reply_p8: p8 >= 0 perp - 49 q0 - 39 q1 - 89 q2 - 21 q3 - 9 q4 - 27 q5 - 5 q6 - 44 q7 - 12 q8 - 38 q9
   - 33 q10 - 77 q11 + value_p >= 0
 reply_p9: p9 >= 0 perp - 9 q0 - 26 q1 - 8 q2 - 34 q3 - 60 q4 - 53 q5 - 37 q6 - 30 q7 - 87 q8 - 14 q9
   - 89 q10 - 10 q11 + value_p >= 0
 reply_p10: p10 >= 0 perp - 48 q0 - 14 q1 - 88 q2 - 52 q3 - 61 q4 - 82 q5 - 93 q6 - 60 q7 - 12 q8 - 65 q9
   - 2 q10 - 41 q11 + value_p >= 0
 reply_p11: p11 >= 0 perp - 56 q0 - 12 q1 - 22 q2 - 13 q3 - 70 q4 - 63 q5 - 65 q6 - 85 q7 - 99 q8 - 96 q9
   - 94 q10 - 33 q11 + value_p >= 0
 reply_q0: q0 >= 0 perp - 71 p0 - 20 p1 - 31 p2 - 96 p3 - 62 p4 - 90 p5 - 93 p6 - 12 p7 - 2 p8 - 11 p9
   - 95 p10 - 28 p11 + value_q >= 0
 reply_q1: q1 >= 0 perp - 87 p0 - 39 p1 - 64 p2 - 79 p3 - 64 p4 - 62 p5 - 62 p6 - 77 p7 - 89 p8 - 65 p9
   - 33 p10 - 2 p11 + value_q >= 0
 reply_q2: q2 >= 0 perp - 56 p0 - 38 p1 - 59 p2 - 84 p3 - 11 p4 - 43 p5 - 97 p6 - 7 p7 - 16 p8 - 10 p9
   - 80 p10 - 65 p11 + value_q >= 0
 reply_q3: q3 >= 0 perp - 57 p0 - 10 p1 - 86 p2 - 57 p3 - 9 p4 - 27 p5 - 17 p6 - 55 p7 - 43 p8 - 10 p9
   - 92 p10 - 63 p11 + value_q >= 0
 reply_q4: q4 >= 0 perp - 10 p0 - 33 p1 - 55 p2 - 73 p3 - 95 p4 - 51 p5 - 94 p6 - 93 p7 - 10 p8 - 32 p9
   - 97 p10 - 84 p11 + value_q >= 0
 reply_q5: q5 >= 0 perp - 4 p0 - 36 p1 - 6 p2 - 28 p3 - 42 p4 - 94 p5 - 54 p6 - 44 p7 - 31 p8 - p9 - p10
   - 67 p11 + value_q >= 0
 reply_q6: q6 >= 0 perp - 100 p0 - 49 p1 - 13 p2 - 54 p3 - 81 p4 - 67 p5 - 3 p6 - 9 p7 - 12 p8 - 24 p9
   - 54 p10 - 57 p11 + value_q >= 0
 reply_q7: q7 >= 0 perp - 57 p0 - 60 p1 - 33 p2 - 4 p3 - 51 p4 - 83 p5 - 41 p6 - 12 p7 - 88 p8 - 94 p9
   - 67 p10 - 8 p11 + value_q >= 0
 reply_q8: q8 >= 0 perp - 72 p0 - 77 p1 - 50 p2 - 86 p3 - 9 p4 - 66 p5 - 6 p6 - 95 p7 - 67 p8 - 42 p9
   - 55 p10 - 51 p11 + value_q >= 0
 reply_q9: q9 >= 0 perp - 68 p0 - 72 p1 - 80 p2 - 45 p3 - 43 p4 - 79 p5 - 41 p6 - 57 p7 - 11 p8 - 33 p9
   - 92 p10 - 88 p11 + value_q >= 0
 reply_q10: q10 >= 0 perp - 5 p0 - 57 p1 - 49 p2 - 12 p3 - 61 p4 - 58 p5 - 15 p6 - 49 p7 - 51 p8 - 19 p9
   - 53 p10 - 68 p11 + value_q >= 0
 reply_q11: q11 >= 0 perp - 48 p0 - 84 p1 - 13 p2 - 21 p3 - 11 p4 - 19 p5 - 81 p6 - 99 p7 - 51 p8 - 96 p9
   - 55 p10 - 100 p11 + value_q >= 0
Bounds
 0 <= value_p <= 100
 0 <= value_q <= 100
End
