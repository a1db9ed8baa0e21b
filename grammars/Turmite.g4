// Turmite worlds: .tur files. See docs/turmite.md.
// <TABLE> opens a block outside a turmite and is a property inside one, so the reader nests them.
grammar Turmite;

file : ((property | CLOSE | title)? NL)* EOF ;
property : TAG (WORD | STRING)* ;
title : (WORD | STRING)+ ;

CLOSE : '</' ~[<>\n]+ '>' ;
TAG : '<' ~[<>\n]+ '>' ;
STRING : '"' ~["\n]* '"' ;
COMMENT : '#' ~'\n'* -> skip ;
NL : '\n' ;
BLANK : [ \t]+ -> skip ;
WORD : ~[\u0000- <#"]+ ;
