\ A row with terms of 4e11 and a side of 0.
Minimize
 obj: 0 build0 + 0 shed9 + 0 tail10 + 0 p11
Subject To
 r5: - 1816 build0 + p11 <= 0
 r8: shed9 + p11 = 6789
 r9: 87600000 shed9 - tail10 + 235293.6 p11 <= 0
Binary
 build0
End
