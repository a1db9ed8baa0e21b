// Structure Synth's language, after its preprocessor. See docs/collage.md.
grammar EisenScript;

file : (definition | setting | action)* EOF ;
definition : 'rule' WORD (WORD NUMBER | '>' WORD)* '{' (setting | action)* '}' ;
setting : 'set' WORD (WORD | NUMBER | LIST) ;
action : loop* WORD ;
loop : (NUMBER '*')? '{' (WORD | NUMBER)* '}' ;

NUMBER : DECIMAL ('/' DECIMAL)? ;
fragment DECIMAL : [+-]? ([0-9]+ ('.' [0-9]*)? | '.' [0-9]+) ('e' [+-]? [0-9]+)? ;
LIST : '[' ~[\]]* ']' ;
WORD : (LETTER | '/' LETTER)+ LIST? ;
fragment LETTER : ~[\u0000- {}*>/[\]] ;
COMMENT : ('//' ~'\n'* | '/*' .*? ('*/' | EOF)) -> skip ;
BLANK : [ \t\n]+ -> skip ;
