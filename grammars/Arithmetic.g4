// The expressions that all our languages share; expression.cpp compiles them.
// No rule is left-recursive, so a long sum is a wide node and not a deep one.
grammar Arithmetic;

expr : or_ ;
or_ : and_ (('||' | 'or') and_)* ;
and_ : not_ (('&&' | '&' | 'and') not_)* ;
not_ : ('!' | 'not') not_ | compare_ ;
compare_ : sum_ (('<' | '<=' | '>' | '>=' | '==' | '=' | '!=') sum_)? ;
sum_ : product_ (('+' | '-') product_)* ;
product_ : sign_ (('*' | '/' | '%') sign_)* ;
sign_ : ('-' | '+') sign_ | power_ ;
power_ : atom_ ('^' sign_)? ;
atom_ : NUMBER | call | variable | '(' or_ ')' ;
call : NAME '(' (expr (',' expr)*)? ')' ;
variable : NAME ;

NUMBER : (DIGIT+ ('.' DIGIT*)? | '.' DIGIT+) ([eE] [+-]? DIGIT+)? ;
NAME : LETTER (LETTER | DIGIT)* ;
fragment DIGIT : [0-9] ;
fragment LETTER : [a-zA-Z_\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u052f] ;
