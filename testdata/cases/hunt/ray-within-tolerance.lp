\ Bounded, though a direction within the tolerances of 0 gains revenue.
Maximize
 obj: 0 price0 + 0 price1 + 0 q2 + 0 q3 + [ 2 price0 * q2 + 2 price1 * q3 ] / 2
Subject To
Complements
 c0: q2 >= 0 perp 64.3 price0 + q2 - 360000 >= 0
 c1: q3 >= 0 perp - 9.15 price0 + 30.9 price1 + q3 - 431000 >= 0
Bounds
 0 <= price0 <= 537000
 0 <= price1 <= 537000
End
