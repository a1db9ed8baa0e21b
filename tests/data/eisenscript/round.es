// A shared rule under squashing maps: its spheres stay round.
{ s 1 2 3 } chain
{ x 9 ry 30 s 3 1 1 } chain
{ y 9 s 2 } chain
rule chain md 6 { sphere { x 1 rx 25 s 0.9 } chain }
