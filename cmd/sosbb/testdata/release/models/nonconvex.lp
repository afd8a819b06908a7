\ Problem name: qpec-nonconvex-12-1
Minimize
 obj: - 6 x0 - 40 x1 - 14 x2 - 12 x3 - 2 y0 - 12 y1 - 64 y2 - 24 y3 - 10 y4 - 10 y5 - 64 y6 - 80 y7 - 4 y8
   - 8 y9 - 90 y10 - 30 y11 + [ - 10 x0^2 + 0 x1^2 - 6 x2^2 + 2 x3^2 + 2 y0^2 + 4 y1^2 + 8 y2^2 + 6 y3^2
   + 2 y4^2 + 2 y5^2 + 8 y6^2 + 10 y7^2 + 2 y8^2 + 8 y9^2 + 10 y10^2 + 10 y11^2 - 10 x0 * x1 + 6 x0 * x2
   + 8 x1 * x2 - 6 x0 * x3 - 4 x1 * x3 - 2 x2 * x3 ] / 2 + 1601
Subject To
 budget: x0 + x1 + x2 + x3 <= 26
Complements
 respond0: y0 >= 0 perp x1 + 4 y0 - 4 y1 + 4 y2 - 11 y3 + 4 y4 - 6 y6 + 4 y7 + 4 y8 - y10 + 3 y11 - 17 >= 0
 respond1: y1 >= 0 perp - x0 + 6 y0 + 10 y1 - 6 y2 + 2 y3 - 7 y4 - 2 y6 - 6 y7 + 2 y9 - 5 y10 + 10 y11
   - 26 >= 0
 respond2: y2 >= 0 perp - x0 - 5 x1 + 3 x2 + 4 y0 + 6 y1 + 10 y2 - 5 y3 + 2 y4 - y5 - 5 y7 - 4 y8 - 2 y9
   - y11 - 1 >= 0
 respond3: y3 >= 0 perp - 5 x0 - 3 x1 + 3 y0 + 2 y1 - 3 y2 + 17 y3 - 4 y4 - 5 y5 - 5 y6 - 6 y7 + 5 y8
   + 2 y9 + 2 y10 - 7 y11 - 28 >= 0
 respond4: y4 >= 0 perp - 4 x0 + 4 x1 - 3 x2 + 4 x3 - 2 y0 + 9 y1 - 4 y2 - 4 y3 + 4 y4 + 3 y5 + 3 y6 + y7
   + y8 + 5 y9 - 3 y10 - y11 + 10 >= 0
 respond5: y5 >= 0 perp 4 y0 + 4 y1 + y2 + 5 y3 - 3 y4 + 9 y5 - 5 y6 - 2 y7 + 3 y8 + 9 y9 - 3 y10 + 8 y11
   + 9 >= 0
 respond6: y6 >= 0 perp - 5 x0 + 5 x1 - 3 x3 + 8 y0 - 6 y1 + 8 y2 - 7 y3 - 3 y4 - 3 y5 + 12 y6 - 2 y7
   + y8 + y9 + y10 + 4 y11 + 3 >= 0
 respond7: y7 >= 0 perp - 3 x2 - 4 y0 - 6 y1 + 5 y2 - 2 y3 - y4 + 2 y5 + 8 y6 + 6 y7 + 8 y8 + y9 + 2 y10
   + 4 y11 + 10 >= 0
 respond8: y8 >= 0 perp - 5 x1 + 4 x3 - 4 y0 + 2 y2 - 5 y3 + y4 - 3 y5 - 5 y6 - 8 y7 + 2 y8 - 2 y9 + 4 y11
   - 26 >= 0
 respond9: y9 >= 0 perp 2 y1 - 2 y2 - 6 y3 - 5 y4 - y5 + 5 y6 - y7 - 2 y8 + 11 y9 + 7 y10 + 2 y11 - 9 >= 0
 respond10: y10 >= 0 perp - 2 x1 - 2 x2 - y0 + 5 y1 - 4 y2 + 2 y3 + 3 y4 + 3 y5 - 3 y6 - 4 y7 - 5 y9 + 4 y10
   + 2 y11 - 23 >= 0
 respond11: y11 >= 0 perp 3 x1 + 3 x3 - y0 - 4 y1 - y2 + 3 y3 + 5 y4 - 4 y5 - 10 y6 - 6 y7 - 2 y8 - 2 y9
   - 4 y10 + 4 y11 - 23 >= 0
Bounds
 0 <= x0 <= 10
 0 <= x1 <= 10
 0 <= x2 <= 10
 0 <= x3 <= 10
End
