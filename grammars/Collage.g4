// Tree grammars, tree transducers, collage grammars and 3D algebras: .grammar, .algebra and
// .collage files. See docs/collage.md.
grammar Collage;
import Arithmetic;

file : component+ EOF ;
component : 'package'? NAME ('.' NAME)* (('(' STRING? ')')? ':' | WRAPPED_TITLE) (generator | collages | algebra)? ;

generator : '(' signature ',' signature ',' (signature ',')? rules ',' symbol (',' tables)? ')' '.'? ;
signature : '{' (ranked ','?)* '}' ;
ranked : symbol (':' NUMBER)? ;
rules : '{' ((production | rules) ','?)* '}' ;
production : term symbol? ARROW term ('|' term)? ('weight' NUMBER)? ;
term : symbol ('[' (term ','?)* ']')? | '(' term (symbol term)* ')' ;
symbol : NAME | NUMBER | STRING | '.' | '+' | '*' | '-' | 'and' | 'or' | 'not' | 'parts' ;

tables : sequence (',' sequence)* ;
sequence : repeat+ ;
repeat : (NUMBER | '(' tables ')' | '[' tables ']') ('*' | '+')? ;

collages : '(' '{' (pins ','?)+ '}' ',' '{' (replacement ','?)* '}' ',' NAME ')' '.'? ;
pins : NAME '=' points ;
points : '[' (tuple ','?)* ']' ;
replacement : NAME ARROW (piece ('+' piece)*)? ('weight' NUMBER)? ;
piece : NAME points? ('<' chain '>')? ;

algebra : '{' ((constants | parts | transformations | operations) ','?)* '}' ;
constants : 'constants' '{' (constant ','?)* '}' ;
constant : NAME '=' expr ;
parts : 'parts' '{' (part ','?)* '}' ;
part : symbol '=' NAME '{' (item_ ','?)* '}' ;
item_ : attribute | list | STRING | expr ;
attribute : NAME '[' ((STRING | expr) ','?)* ']' ;
list : NAME '{' (tuple ','?)* '}' ;
tuple : (NAME '=')? '(' expr (',' expr)* ')' ;
transformations : 'transformations' '{' (transformation ','?)* '}' ;
transformation : symbol '=' chain ;
chain : (call | variable) ('.' (call | variable))* ;
operations : 'operations' '{' (operation ','?)* '}' ;
operation : symbol '=' '<' (chain ','?)* '>' ('+' symbol)* ;

ARROW : '-' [ \t]* '>' ;
STRING : '"' ~["\n]* '"' ;
// The one string that may go on in the next line.
WRAPPED_TITLE : '("' ~["\n]* '\n' ~["\n]* '"):' ;
COMMENT : ('%' | '//') ~'\n'* '\n'? -> skip ;
BLANK : [ \t\n]+ -> skip ;
