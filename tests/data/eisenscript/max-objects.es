set maxobjects 100
split
rule split { box { x 1 s 0.7 } split { y 1 s 0.8 hue 15 } split }
