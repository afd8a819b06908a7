\ A convex objective with no pairs, so that its proof has tangents and no products.
Minimize
 obj: - 7 x - 5 y - 4 n + [ 2 x^2 + 2 x * y + 2 y^2 + 3 n^2 ] / 2
Subject To
 room: 2 x + 3 y + 2 n <= 7.5
General
 x n
End
