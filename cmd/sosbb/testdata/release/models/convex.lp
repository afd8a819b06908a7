\ Problem name: qpec-14-1
Minimize
 obj: 0 x0 - 36 x1 - 18 x2 - 72 x3 - 18 y0 - 10 y1 - 12 y2 - 56 y3 - 14 y4 - 8 y5 - 20 y6 - 14 y7 - 20 y8
   - 60 y9 - 8 y10 - 10 y11 - 80 y12 - 6 y13 + [ 6 x0^2 + 6 x1^2 + 6 x2^2 + 8 x3^2 + 6 y0^2 + 2 y1^2 + 2 y2^2
   + 8 y3^2 + 2 y4^2 + 8 y5^2 + 2 y6^2 + 2 y7^2 + 10 y8^2 + 10 y9^2 + 2 y10^2 + 2 y11^2 + 10 y12^2 + 2 y13^2 ] / 2
   + 1515
Subject To
 budget: x0 + x1 + x2 + x3 <= 26
Complements
 respond0: y0 >= 0 perp 8 y0 - 8 y1 + 2 y2 + y3 + 4 y4 + y5 - 3 y6 - y7 - 5 y8 - 3 y9 + 2 y10 + y11 + 3 y13
   + 8 >= 0
 respond1: y1 >= 0 perp 2 x0 + 3 x1 + 8 y0 + 2 y1 - 2 y3 + y4 + 4 y6 - 8 y7 + 2 y8 - 7 y9 + 2 y10 + 4 y11
   - y12 - 5 y13 - 13 >= 0
 respond2: y2 >= 0 perp - 5 x1 - x2 + 2 y0 + 13 y2 - y3 - y4 - 3 y5 - 6 y7 + 4 y8 + 4 y9 + 5 y10 + 12 y11
   + 5 y12 - 2 y13 - 17 >= 0
 respond3: y3 >= 0 perp 4 x1 - 2 x3 - 3 y0 - 2 y1 - 11 y2 + 15 y3 - 2 y4 - 3 y5 + 3 y6 - 2 y7 + y8 - 3 y9
   + 2 y12 + 7 y13 - 3 >= 0
 respond4: y4 >= 0 perp - x2 - y1 - 3 y2 - 2 y3 + 10 y4 - 6 y5 - 5 y6 + 7 y8 - 3 y9 + 3 y11 + 2 y12 + 2 y13
   - 21 >= 0
 respond5: y5 >= 0 perp - 2 x1 - 9 y0 + 3 y2 + 7 y3 - 2 y4 + 6 y5 + y6 - 2 y8 + 3 y9 - 2 y10 + y11 - 3 y12
   + 7 >= 0
 respond6: y6 >= 0 perp - 3 x0 + 2 x1 - 5 x2 - y0 - 4 y1 - 3 y3 + 5 y4 - 3 y5 + 6 y6 + 2 y7 + 2 y8 - 5 y9
   - y10 + 2 y11 + 3 y12 - 12 >= 0
 respond7: y7 >= 0 perp 5 x0 - y0 + 10 y1 + 6 y2 - 2 y3 + 2 y6 + 3 y7 + 8 y8 - 3 y9 - 3 y10 - 4 y13 - 9 >= 0
 respond8: y8 >= 0 perp - 4 x2 + 3 x3 - y0 - 2 y1 - 8 y2 + y3 - 3 y4 - 2 y5 + 10 y6 - 4 y7 + 10 y8 - 2 y9
   + 3 y10 + 6 y11 - 2 y12 - 3 y13 - 22 >= 0
 respond9: y9 >= 0 perp x1 - 3 y0 + 5 y1 - 4 y2 + 7 y3 + 5 y4 + y5 + 5 y6 + y7 + 4 y8 + 5 y9 - 6 y10 - y11
   + 2 y12 + 3 y13 + 6 >= 0
 respond10: y10 >= 0 perp - 3 x1 - 2 x3 - y2 + 2 y5 + y6 + 5 y7 - 3 y8 + 4 y9 + 4 y10 + y11 + y12 + 2 y13
   + 3 >= 0
 respond11: y11 >= 0 perp - 2 x2 + y0 - 4 y1 - 8 y2 - y4 - 5 y5 + 2 y6 + 2 y8 + 3 y9 + y10 + 7 y11 - 4 y12
   + 2 y13 + 8 >= 0
 respond12: y12 >= 0 perp y1 - 5 y2 + 2 y3 - 4 y4 + 3 y5 - 3 y6 + 2 y8 - 4 y9 + y10 + 2 y11 + 3 y12 + 3 y13
   - 22 >= 0
 respond13: y13 >= 0 perp - x0 - 4 x1 - 4 x3 - 7 y0 + y1 - 2 y2 + 9 y3 + 4 y4 + 7 y8 + 3 y9 - 2 y10 - 4 y11
   + 3 y12 + 14 y13 - 17 >= 0
Bounds
 0 <= x0 <= 10
 0 <= x1 <= 10
 0 <= x2 <= 10
 0 <= x3 <= 10
End
