#define turn 25
#define steps 3 (int:1-9)
/* Rules that hand over, and count anew. */
set maxdepth 14
first
rule first md steps > second { { x 1 rz turn } first box }
rule second maxdepth 2 > first { { y 1 hue 60 } second { s 0.5 } box }
