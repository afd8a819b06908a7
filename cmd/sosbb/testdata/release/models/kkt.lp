\ Concave along too many directions for bisection, and with unbounded variables.
Minimize
 obj: 6 x0 + 5 x1 + 7 x2 + 9 x3 + 9 x4 + 5 x5 + 6 x6 + 5 x7 + 8 x8 + t + [ - 14 x0^2 + 6 x0 * x1 - 14 x1^2 + 11 x1 * x2 - 14 x2^2 + 2 x2 * x3 - 14 x3^2 + 4 x3 * x4 - 11 x4^2 + 2 x4 * x5 - 15 x5^2 + 11 x5 * x6 - 16 x6^2 + 8 x6 * x7 - 16 x7^2 + 5 x7 * x8 - 8 x8^2 + 9 x8 * x0 + 2 t^2 - 3 t * x0 ] / 2
Subject To
 room0: 9 x0 + 5 x1 + 9 x2 + 6 x3 + 4 x4 + 2 x5 + 5 x6 + 2 x7 + 4 x8 <= 30
 room1: 1 x0 + 1 x1 + 9 x2 + 4 x3 + 7 x4 + 1 x5 + 1 x6 + 8 x7 + 2 x8 <= 30
 room2: 3 x0 + 9 x1 + 5 x2 + 4 x3 + 1 x4 + 9 x5 + 9 x6 + 7 x7 + 1 x8 <= 30
Bounds
 t free
 x0 <= 2
 x1 <= 2
 x2 <= 2
 x3 <= 2
 x4 <= 2
 x5 <= 2
 x6 <= 2
 x7 <= 2
 x8 <= 2
End
