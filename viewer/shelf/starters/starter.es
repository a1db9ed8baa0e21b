// A rule draws a box, and calls itself a
// little further on, turned and smaller.
#define turn 14 (float:0-45)
set maxdepth 120

{ color #e8603c } spiral

rule spiral {
  box
  { x 1 y 0.12 ry turn s 0.985 hue 1.5 } spiral
}
