set minsize 0.4
set maxsize 5
shrink
{ y 5 } swell
rule shrink { box { x 1 s 0.8 } shrink { z 1 s 0.6 0.7 0.5 rx 30 } shrink }
rule swell { box { x 1 s 1.2 } swell }
