Minimize
 f: - 12 x + [ 2 x^2 + 2 x * y1 + 2 x * y2 ] / 2
Subject To
Complements
 c1: y1 >= 0 perp x + 2 y1 + y2 - 12 >= 0
 c2: y2 >= 0 perp x + y1 + 2 y2 - 12 >= 0
End
