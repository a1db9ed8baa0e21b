// Behaviour graphs: .beh files. See docs/behaviour.md.
grammar Behaviour;
import Arithmetic;

file : behaviour* EOF ;
behaviour : ('behaviour' | 'behavior') NAME starts? stops? block ;
starts : 'on' event (',' event)* ;
stops : 'until' event (',' event)* ;
event : NAME (STRING | NUMBER)? ;

block : '{' node_* '}' ;
node_ : group | modifier | constraint ;
group : ('sequence' | 'simultaneous' | 'fade_in' | 'fade_out') block ;
modifier : ('duration' | 'constant' | 'reverse' | 'creep' | 'slow' | 'discrete' | 'repeat') tuple? node_ ;
constraint : NAME STRING? (NAME | tuple)* ';' ;
tuple : '(' expr (',' expr)* ')' ;

STRING : '"' ~["\n]* '"' ;
COMMENT : (('//' | '#') ~'\n'* | '/*' .*? '*/') -> skip ;
BLANK : [ \t\n]+ -> skip ;
