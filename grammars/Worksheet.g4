// The arranger's .arr files. See docs/arranger.md.
grammar Worksheet;

file : section* EOF ;
section : NAME NAME '{' setting* '}' ';'? ;
setting : NAME VALUE ';' ;

// A value runs to the first ';' outside quotes. A quote without a partner on its line is text.
VALUE : '=' (QUOTED | '\\' ~'\n' | ~[;\n"'\\])* (["'] ~[;\n"']*)? ;
fragment QUOTED : '"' ('\\' ~'\n' | ~["\\\n])* '"' | '\'' ~['\n]* '\'' ;
COMMENT : ('#' | '//') ~'\n'* -> skip ;
NAME : ~[ \t\n{};=#] ~[ \t\n{};=]* ;
BLANK : [ \t\n]+ -> skip ;
