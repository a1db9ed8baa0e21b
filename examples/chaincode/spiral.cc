# A word needs no grammar. This one winds inwards, one cube a move.
eeeeee nnnnnn uuuuuu wwwwww ssss dddd eeee nn uu ww
