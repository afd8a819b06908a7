\ Problem name: bilevel-4-1
Minimize
 obj: 11 x0 + 18 x1 - 2 x2 + 12 x3 - 15 y0 - 18 y1 + 0 y2 - 16 y3 + 0 lambda0 + 0 lambda1 + 0 mu0 + 0 mu1
   + 0 mu2 + 0 mu3
Subject To
 leader0: - 12 x2 <= 34
 leader1: 0 x0 <= 44
Complements
 follower0: lambda0 >= 0 perp - 4 x2 - 17 x3 - 10 y1 + 3 y2 + 73 >= 0
 follower1: lambda1 >= 0 perp y0 + 2 y1 - 18 y2 + 45 >= 0
 lower0: y0 >= 0 perp - lambda1 + mu0 + 13 >= 0
 upper0: mu0 >= 0 perp - y0 + 10 >= 0
 lower1: y1 >= 0 perp 10 lambda0 - 2 lambda1 + mu1 - 19 >= 0
 upper1: mu1 >= 0 perp - y1 + 10 >= 0
 lower2: y2 >= 0 perp - 3 lambda0 + 18 lambda1 + mu2 - 6 >= 0
 upper2: mu2 >= 0 perp - y2 + 10 >= 0
 lower3: y3 >= 0 perp mu3 + 2 >= 0
 upper3: mu3 >= 0 perp - y3 + 10 >= 0
Bounds
 0 <= x0 <= 10
 0 <= x1 <= 10
 0 <= x2 <= 10
 0 <= x3 <= 10
 0 <= y0 <= 10
 0 <= y1 <= 10
 0 <= y2 <= 10
 0 <= y3 <= 10
End
