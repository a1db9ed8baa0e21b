// The Model Composition Language: .mcl files. See docs/vehicle.md.
grammar Vehicle;
import Arithmetic;

file : (attribute | derived | resource | include | beginning | definition)* EOF ;
attribute : 'attr' NAME NAME ('(' expr ','? expr (','? expr)? ')')? ('=' expr)? ';' ;
derived : 'let' NAME '=' expr ';' ;
resource : ('model' | 'texture') NAME STRING ';' ;
include : 'include' STRING ';' ;
beginning : 'start' NAME ';' ;
definition : NAME '->' items ';' ;

items : (item (','? item)*)? ;
item : (condition '?')? body_ ('*' count)? ('else' item)? ;
condition : expr ;
count : expr ;
body_ : function | block | choice ;
function : ('container' | 'snap_container' | 'render') '(' ((setting | expr) ','?)* ')' ;
setting : NAME '=' expr ;
block : '{' items '}' ;
choice : 'choose' '(' (option ','?)+ ')' ;
option : expr ':' body_ ;
variable : NAME ('.' NAME)* ;

STRING : '"' ~["\n]* '"' ;
COMMENT : (('//' | '#') ~'\n'* | '/*' .*? '*/') -> skip ;
BLANK : [ \t\n]+ -> skip ;
