// Lines of `Key = value`: the viewer's configuration.
grammar Settings;

file : (setting | NL)* EOF ;
setting : NAME VALUE NL ;

NAME : [a-zA-Z_] [a-zA-Z0-9_]* ;
VALUE : [=:] ~'\n'* ;
COMMENT : ('#' | ';' | '//') ~'\n'* -> skip ;
NL : '\n' ;
BLANK : [ \t]+ -> skip ;
