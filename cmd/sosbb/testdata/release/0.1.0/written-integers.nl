g3 1 1 0	# problem 
 2 1 1 0 0	# variables, constraints, objectives, ranges, equalities
 0 0 0 0 0 0	# nonlinear constraints and objectives; pairs: linear, nonlinear, two-sided, not from 0
 0 0	# network constraints
 0 0 0	# nonlinear variables in constraints, objectives, both
 0 0 0 1	# network variables, functions, arithmetic, flags
 0 2 0 0 0	# binary and integer variables; nonlinear integers in both, constraints, objectives
 2 2	# nonzeros in constraints and objectives
 3 1	# longest names of constraints and variables
 0 0 0 0 0	# defined variables
S0 2 sosno
0 1
1 1
S4 2 ref
0 1
1 2
C0
n0
O0 1
n0
r
1 11
b
0 0 9
0 0 9
k1
1
J0 2
0 2
1 3
G0 2
0 2
1 3
