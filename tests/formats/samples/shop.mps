* A workshop
NAME          SHOP
OBJSENSE
    MAX
ROWS
 N  profit
 L  wood
 G  least
 E  mix
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    chairs    profit    3.5            wood      2
    chairs    least     1
    open      profit    -4             mix       -10
    MARKER    'MARKER'                 'INTEND'
    glue      profit    -0.25          mix       1
    glue      wood      1.5
RHS
    RHS       wood      1200           least     1
    RHS       profit    -7
BOUNDS
 UP BND       chairs    40
 BV BND       open
 MI BND       glue
 UP BND       glue      2500.5
ENDATA
