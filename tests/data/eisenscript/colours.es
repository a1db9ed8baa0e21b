{ x 1 h 100 } box
{ x 2 hue -30 sat 0.5 } box
{ x 3 b 0.5 } box
{ x 4 brightness 3 a 0.5 alpha 0.5 } box
{ x 5 color #38c } box
{ x 6 c #3080c0 hue 40 } box
{ x 7 b 0.5 color Olive } box
{ x 8 color red color SeaGreen } box
{ x 9 blend blue 1 } box
{ x 10 color white } box
{ x 11 color gold } tinted
5 * { y 1 hue 90 sat 0.9 } box
rule tinted { { blend #00ffff 0.5 } box { y 1 hue 20 } box }
