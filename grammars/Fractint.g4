// Fractint's .ifs and .l collections. The words before a block are its name. Blocks are only found
// here, and checked when one is chosen, so that a broken entry does not spoil the others.
grammar Fractint;

file : (block | WORD | NL | '}')* EOF ;
block : '{' (line | NL)* '}'? ;
line : WORD+ ;

COMMENT : ';' ~'\n'* -> skip ;
NL : '\n' ;
BLANK : [ \t,]+ -> skip ;
WORD : ~[ \t\n,;{}]+ ;
