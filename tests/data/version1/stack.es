// Drei Kästen
#define COUNT 3
set maxdepth 10
COUNT * { y -1.5 hue 30 } brick
rule brick { box }
