set recursion depth
set maxobjects 11
split
rule split md 4 { box { x 1 s 0.7 } split { y 1 s 0.8 } split }
