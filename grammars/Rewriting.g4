// String rewriting: .chain and .lsys files. See docs/chaincode.md and docs/lsystem.md.
//
// In a word every character is a symbol, so this grammar works on characters. What stands in
// parentheses, in a condition or after a setting's colon is arithmetic, and goes to Formulas.g4.
// Other spellings are brought into this one first (kit/rewriting/spelling.hpp); that parts the
// statements of one line with U+2063.
grammar Rewriting;

file : (line? NL)* EOF ;
line : DEFINE | IGNORE | axiom | TABLE | setting | production ;
axiom : AXIOM word ;
setting : KEY value ;
value : ~NL* ;
production : LABEL? left? module tail? right? (':' condition)? ARROW arguments? word (':' weight)? ;
left : module+ '<' ;
tail : module+ ;
right : '>' module+ ;
condition : (SYMBOL | '<' | '>' | arguments)+ ;
weight : (SYMBOL | arguments)+ ;
word : (module | step)* ;
step : ('<' | '>') arguments? ;
module : SYMBOL arguments? ;
arguments : '(' (SYMBOL | '<' | '>' | STRING | arguments)* ')' ;

DEFINE : '#define' [ \t] ~[\n\u2063]* ;
IGNORE : '#ignore' [ \t:] ~'\n'* ;
AXIOM : [ \t]* ('axiom' | '\u03c9') [ \t]* ':' ;
TABLE : [ \t]* 'table' [ \t]* [0-9]+ [ \t]* ':' ;
LABEL : {getCharPositionInLine() == 0 || _input->LA(-1) == 0x2063}? [ \t]* 'p' [0-9]+ [ \t]* ':' ;
KEY : {getCharPositionInLine() == 0 || _input->LA(-1) == 0x2063}? [ \t]* [a-z] [a-z] [a-z]+ [ \t]* ':' ;
ARROW : '-'? '->' ;
STRING : '"' ~["\n]* '"' ;
COMMENT : ('#' ~'\n'* | '/* ' .*? '*/') -> skip ;
NL : '\n' | '\u2063' ;
BLANK : [ \t] -> skip ;
SYMBOL : ~[\u0000-\u001f] ;
