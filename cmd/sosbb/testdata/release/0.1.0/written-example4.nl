g3 1 1 0	# problem 
 3 2 1 0 0	# variables, constraints, objectives, ranges, equalities
 0 1 2 0 0 0	# nonlinear constraints and objectives; pairs: linear, nonlinear, two-sided, not from 0
 0 0	# network constraints
 0 3 0	# nonlinear variables in constraints, objectives, both
 0 0 0 1	# network variables, functions, arithmetic, flags
 0 0 0 0 0	# binary and integer variables; nonlinear integers in both, constraints, objectives
 6 3	# nonzeros in constraints and objectives
 2 2	# longest names of constraints and variables
 0 0 0 0 0	# defined variables
C0
n-12
C1
n-12
O0 0
o54
4
o2
n1
o2
v0
v0
o2
n1
o2
v0
v1
o2
n1
o2
v0
v2
n0
r
5 1 2
5 1 3
b
2 0
2 0
2 0
k2
2
4
J0 3
0 1
1 2
2 1
J1 3
0 1
1 1
2 2
G0 3
0 -12
1 0
2 0
