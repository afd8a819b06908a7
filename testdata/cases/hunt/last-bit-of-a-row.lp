\ The last bit of the row's terms is 0.008.
Minimize
 obj: 0 var3 + 0 shed4
Subject To
 r3: 0.01 shed4 = 73.29334002067146
 r4: - 100 var3 + 8760000000 shed4 <= 0
Bounds
 var3 free
End
