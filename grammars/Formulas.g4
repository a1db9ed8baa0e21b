// A list of expressions, for the pieces of arithmetic inside other languages.
grammar Formulas;
import Arithmetic;

file : (item (',' item)*)? EOF ;
item : expr | STRING ;

STRING : '"' ~["\n]* '"' ;
COMMENT : (('//' | '#') ~'\n'* | '/*' .*? '*/') -> skip ;
BLANK : [ \t\n]+ -> skip ;
