\ One pair, whose variable is below 1e-9.
Minimize
 obj: 0 h11
Subject To
Complements
 c11: -2.15944e-07 <= 1000 h11 <= +inf perp 19523260000 h11 + 0.1238
Bounds
 h11 free
End
