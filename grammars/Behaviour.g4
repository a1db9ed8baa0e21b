// Behaviour graphs: .beh files. See docs/behaviour.md.
grammar Behaviour;
import Arithmetic;

file : behaviour* EOF ;
behaviour : ('behaviour' | 'behavior') (NAME | 'cancel' | 'flexible') starts? stops? cancels? block ;
starts : 'on' any ;
stops : 'until' any ;
cancels : 'cancel' any ;
any : all ((',' | 'or') all)* ;
all : term_ ('and' term_)* ;
term_ : negation | '(' any ')' | event ;
negation : 'not' term_ ;
event : NAME (STRING | NUMBER)? ;

block : '{' node_* '}' ;
node_ : group | modifier | constraint ;
group : ('sequence' | 'simultaneous' | 'fade_in' | 'fade_out') block ;
modifier : ('duration' | 'flexible' | 'constant' | 'reverse' | 'creep' | 'slow' | 'discrete' | 'repeat')
           (tuple | STRING)? node_ ;
constraint : NAME STRING? (NAME | tuple)* ';' ;
tuple : '(' expr (',' expr)* ')' ;

STRING : '"' ~["\n]* '"' ;
COMMENT : (('//' | '#') ~'\n'* | '/*' .*? '*/') -> skip ;
BLANK : [ \t\n]+ -> skip ;
