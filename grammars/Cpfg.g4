// The C-like code in cpfg's models: blocks, conditions and parameters. See docs/cpfg.md.
// Its operators differ from Arithmetic.g4's: ^ binds to the left, and less tightly than a sign.
grammar Cpfg;

file : statement_* EOF ;
statement_ : block | choice | loop | repeat | arrays | externals | list | ';' ;
block : '{' statement_* '}' ;
choice : 'if' '(' expr ')' block ('else' (block | choice))? ;
loop : 'while' '(' expr ')' block ;
repeat : 'do' block 'while' '(' expr ')' ;
arrays : 'array' declaration (',' declaration)* ;
declaration : element ('=' '{' list ','? '}')? ;
externals : ('extern' | 'external') (element | NAME) (',' (element | NAME))* ;
list : expr (',' expr)* ;

expr : assign_ ;
assign_ : pick_ ('=' assign_)? ;
pick_ : or_ ('?' assign_ ':' pick_)? ;
or_ : and_ ('||' and_)* ;
and_ : equal_ ('&&' equal_)* ;
equal_ : compare_ (('==' | '!=' | '<>') compare_)* ;
compare_ : sum_ (('<' | '<=' | '>' | '>=') sum_)* ;
sum_ : product_ (('+' | '-') product_)* ;
product_ : power_ (('*' | '/' | '%') power_)* ;
power_ : sign_ ('^' sign_)* ;
sign_ : ('-' | '+' | '!' | '&') sign_ | atom_ ;
atom_ : NUMBER | STRING | call | element | NAME | '(' assign_ ')' ;
call : NAME '(' (expr (',' expr)*)? ')' ;
element : NAME ('[' expr ']')+ ;

NUMBER : ([0-9]+ ('.' [0-9]*)? | '.' [0-9]+) ([eE] [+-]? [0-9]+)? ;
NAME : [a-zA-Z_] [a-zA-Z_0-9]* ;
STRING : '"' ('\\' . | ~["\\\n])* '"' ;
BLANK : [ \t\n]+ -> skip ;
