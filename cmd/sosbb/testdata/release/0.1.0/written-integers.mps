NAME          model
OBJSENSE
    MAX
ROWS
 N  obj
 L  r1
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    m         obj       2
    m         r1        2
    n         obj       3
    n         r1        3
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       r1        11
BOUNDS
 UP BND       m         9
 UP BND       n         9
SOS
 S1 set1
    m         1
    n         2
ENDATA
