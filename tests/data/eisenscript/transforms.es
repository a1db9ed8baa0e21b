// Every geometric operation, alone and in sequence.
{ x 2 y -1 z 1/4 } box
{ rx 30 } box
{ ry 40 x 1 } box
{ x 1 rz -50 } box
{ s 2 } box
{ s 1 2 3 rx 20 } box
{ x 3 fx } box
{ fy y 3 } box
{ fz z 3 } box
{ matrix 1 0.5 0 0 1 0.25 2 0 1 } box
{ x 1 reflect 1 2 0 } box
{ y 5 s 1 2 3 ry 10 } sphere
3 * { x 1 rz 10 } 2 * { z 2 s 0.9 } box
{ x 9 } GRID
{ x 10 } line
{ x 11 } dot
{ x 12 } triangle[0,0,0;1,0,0;0,1,0]
{ x 13 } mesh
