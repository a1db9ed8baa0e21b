// A random coral. Each seed gives another: try --seed 2, or move the sliders.
#define twist 9 (float:0-30)
#define shrink 0.975 (float:0.9-0.985)

set maxdepth 140
set minsize 0.22

7 * { ry 51.4 } 1 * { rz 32 color #d9453a } arm

rule arm weight 14 {
  sphere
  { y 0.42 rx twist ry 24 s shrink hue 0.7 sat 0.995 b 1.003 } arm
}

rule arm weight 1 {
  { rz 24 } arm
  { ry 180 rz 24 s 0.94 } arm
}
