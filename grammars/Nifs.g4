// Networked iterated function systems: .def files. See docs/nifs.md.
grammar Nifs;
import Arithmetic;

file : constants? transformations? system+ main EOF ;
constants : 'constlib' '{' constant* '}' ;
constant : name '=' expr ';' ;
transformations : 'translib' '{' definition* '}' ;
definition : name '=' chain ';' ;
system : 'nifs' '(' name ')' '{' optsize? node+ '}' ;
optsize : 'optsize' '=' expr ';' ;
node : 'node' '(' name (',' 'out')? ')' '{' parts edges '}' ;
parts : 'parts' '{' part* '}' ;
part : call ';' ('{' chain? ';'? '}' ';'?)? ;
edges : 'edges' '{' edge* '}' ;
edge : '(' chain ',' name ')' (';' | ',')? ;
chain : step ('*' step)* ;
step : call | matrix | name ;
matrix : '(' expr (',' expr)* ')' ;
main : 'main' '{' (call ';')+ '}' ;
name : NAME | 'out' ;

COMMENT : (('//' | '#') ~'\n'* | '/*' .*? '*/') -> skip ;
BLANK : [ \t\n]+ -> skip ;
