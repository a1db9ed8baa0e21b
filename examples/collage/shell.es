// A shell of ribs along a logarithmic spiral. Nothing here is random, so the rib is sent once.
set maxdepth 300
set background #20262e

{ color #f3d9a4 } whorl

rule whorl maxdepth 220 {
  { x 5 } rib
  { ry 7 y 0.13 s 0.9885 hue -0.3 sat 1.006 } whorl
}

rule rib {
  30 * { rz 12 } 1 * { x 2.9 s 0.35 0.55 0.42 } box
}
