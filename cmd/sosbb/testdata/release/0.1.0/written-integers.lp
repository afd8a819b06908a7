Maximize
 obj: 2 m + 3 n
Subject To
 r1: 2 m + 3 n <= 11
Bounds
 0 <= m <= 9
 0 <= n <= 9
General
 m n
SOS
 set1: S1:: m:1 n:2
End
