// A rule draws a box, and calls itself a
// little further on, turned and smaller.
#define turn 24 (float:0-45)
set maxdepth 60

{ color #e8603c } spiral

rule spiral {
  box
  { x 1 y 0.2 ry turn s 0.975 hue 3 } spiral
}
