; Curves in Fractint's notation. Choose one with --name.

Arrowhead { ; Sierpinski's triangle, as one line
  Angle 6
  Axiom XF
  X=YF+XF+Y
  Y=XF-YF-X
}

Pinwheel { ; a square of spirals, with colours and a shrinking step
  Angle 4
  Axiom C9[A]+C12[A]+C10[A]+C13[A]
  A=F[@.45-A]@.8+F@.9A
}
