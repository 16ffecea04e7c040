\ A workshop
Maximize
 profit: 3.5 chairs - 4 open - 0.25 glue + 7
Subject To
 wood: 2 chairs + 1.5 glue <= 1200
 least: chairs >= 1
 mix: glue - 10 open = 0
Bounds
 chairs <= 40
 -inf <= glue <= 2500.5
General
 chairs
Binary
 open
End
