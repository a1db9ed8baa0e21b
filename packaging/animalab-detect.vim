" .cc, .def and .l are left to C++, Modula-2 and Lex. For those, :set filetype=animalab.
autocmd BufNewFile,BufRead *.{arr,beh,chain,lsys,collage,grammar,algebra,es,ifs,tur,terrain,mcl} set filetype=animalab
