\ Problem name: qpec-nonconvex-4-1
Minimize
 obj: - 16 x0 - 8 x1 - 16 y0 + 0 y1 - 50 y2 - 32 y3 + [ - 2 x0^2 - 2 x1^2 + 8 y0^2 + 4 y1^2 + 10 y2^2
   + 4 y3^2 - 2 x0 * x1 ] / 2 + 341
Subject To
 budget: x0 + x1 <= 13
Complements
 respond0: y0 >= 0 perp 3 x0 + 7 y0 - 14 y1 - 3 y2 - 3 y3 - 11 >= 0
 respond1: y1 >= 0 perp - 2 x0 + 4 y0 + 7 y1 + 2 y2 - 3 y3 - 27 >= 0
 respond2: y2 >= 0 perp x1 - y0 + 8 y1 + 10 y2 - 12 y3 - 20 >= 0
 respond3: y3 >= 0 perp - 2 x0 + 3 x1 + 11 y0 - 9 y1 - 4 y2 + 9 y3 - 1 >= 0
Bounds
 0 <= x0 <= 10
 0 <= x1 <= 10
End
