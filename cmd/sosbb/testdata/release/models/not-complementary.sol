x1 7
x6 3
y1 3
y2 1
