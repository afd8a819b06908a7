\ Revenue and cost of 2e13 cancel.
Maximize
 obj: 0 th10 + 1723574400000 pi2 - 59484336000 p5 + 0 shed7 - 4812521000000 mu6 + 941485000000 pi1
Subject To
 r0: shed7 + 927.88 th10 = 107.5
 r1: p5 - 927.88 th10 = 196.8
 r3: - 927.88 pi1 + 927.88 pi2 = 0
Complements
 c4: shed7 >= 0 perp - pi1 + 10000 >= 0
 c3: p5 >= 0 perp - pi2 + mu6 + 6.792 >= 0
Bounds
 th10 free
 pi2 free
 pi1 free
End
