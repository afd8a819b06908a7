\ A reduced cost of 3e-9 counts on a column with a range of 9e8.
Minimize
 obj: 0 w2 + 0 w3 + 0 z8 + 1e-06 var12
Subject To
 r25: - 0.002278 w2 - 0.001975 w3 + 0.1 var12 >= 0
 r5: w2 - 184900000 z8 >= 0
 r23: 2.011e-06 w2 - 3.192e-05 w3 + 0.001 var12 >= 0
 r12: w2 + w3 = 1000000000
 r4: 1000 w2 - 889200000000 z8 <= 0
Bounds
 var12 free
Binary
 z8
End
