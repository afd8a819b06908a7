\ The counterexample of Pineda and Morales (2019) to the usual tuning of a big-M.
\ sosbb solve big-m.lp --aux big-m.aux
Maximize
 leader: x + y
Subject To
 reach: x - 0.01 y <= 1
Bounds
 x <= 2
End
