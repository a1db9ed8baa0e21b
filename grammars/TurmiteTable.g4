// What --rule takes: table[state][colour] = {write, move, next state}, or an ant's turns.
grammar TurmiteTable;

file : ('{' state_row (',' state_row)* '}' | TURNS) EOF ;
state_row : '{' entry (',' entry)* '}' ;
entry : '{' NUMBER ',' (NUMBER | DIRECTION) ',' NUMBER '}' ;

NUMBER : [0-9]+ ;
DIRECTION : '\'' [a-z]? '\'' | '"' [a-z]? '"' ;
TURNS : [a-z]+ ;
BLANK : [ \t\n]+ -> skip ;
