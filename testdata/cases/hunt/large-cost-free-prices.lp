\ Three free prices, one equality and a cost of 1e12.
Maximize
 obj: 0 pi0 + 1327140000000 pi1 + 0 pi2
Subject To
 r15: - 0.1 pi2 >= -0.803
 r18: - 0.001 pi0 >= -100
 r42: - 709000 pi0 + 710880 pi1 - 1880 pi2 = 0
Bounds
 pi0 free
 pi1 free
 pi2 free
End
