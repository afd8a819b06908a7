\ Members of 1e-9 under coefficients of 4e9.
Minimize
 obj: 0 h9 + 0 h8 + 0 h7
Subject To
Complements
 c7: -2.42564e-06 <= h7 <= -5.98392e-07 perp 7854820 h7 - 3927410000 h8 + 1.91848
 c8: -3.55049e-06 <= 1000 h8 <= -5.98392e-07 perp - 3927410 h7 + 7854820000 h8 - 3927410 h9 + 1.91848
 c9: -5.79582e-06 <= h9 <= -5.98392e-07 perp - 3927410000 h8 + 7854820 h9 + 1.91848
Bounds
 h9 free
 h8 free
 h7 free
End
