NAME          model
ROWS
 N  f
 E  c1_g_def
 E  c2_g_def
COLUMNS
    x         f         -12
    x         c1_g_def  1
    x         c2_g_def  1
    y1        c1_g_def  2
    y1        c2_g_def  1
    y2        c1_g_def  1
    y2        c2_g_def  2
    c1_g      c1_g_def  -1
    c2_g      c2_g_def  -1
RHS
    RHS       c1_g_def  12
    RHS       c2_g_def  12
SOS
 S1 c1
    y1        1
    c1_g      2
 S1 c2
    y2        1
    c2_g      2
QUADOBJ
    x         x         2
    x         y1        1
    x         y2        1
ENDATA
