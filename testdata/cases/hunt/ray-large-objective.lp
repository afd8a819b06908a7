\ Bounded, with an objective so large that a tiny direction descends by 1.
Maximize
 obj: 0 price1 - 3400000000 q2 + 0 price0 + [ 2000000000 q2 * price0 ] / 2
Subject To
Complements
 c0: 1000 q2 >= 0 perp 0.45 price0 - 0.25 price1 + 1000 q2 - 18 >= 0
Bounds
 0 <= price1 <= 130
 0 <= price0 <= 130
End
