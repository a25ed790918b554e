// The syntax of Pop. Every decision needs one token of lookahead, so parsing is linear and needs no warming up.
//
// A script is read one statement at a time, which keeps a mistake from hiding the next. compiler/syntax/layout.cpp
// does what needs more than one token:
//  - it finds where a statement ends, and drops the line ends inside it;
//  - it picks the start rule: `definitions` if the statement begins like `x' =`, else `declaration` or `command`;
//  - it marks a command's verb, and turns a declaration's keyword into a NAME anywhere but first, so neither is reserved;
//  - it puts END_IF where an `if` ends: at the bracket, comma or keyword that ends the expression around it.
grammar Pop;

tokens { VERB, END_IF }

// Statements

definitions : definition (COMMA definition)* EOF ;
definition  : NAME indices? PRIME* group? (DIVIDE NAME)? ASSIGN value ;

declaration
  : ( PARAM parameter (COMMA parameter)*
    | STATE state (COMMA state)*
    | LET definition (COMMA definition)*
    | INIT binding (COMMA binding)*
    | ASSUME expression (COMMA expression)*
    | MODEL NAME OPEN_BRACE
    | USE NAME
    | IMPORT STRING
    ) EOF ;

parameter : NAME indices? domain? (ASSIGN value domain?)? ;
state     : NAME indices? domain? ;
domain    : COLON NAME ;
binding   : target ASSIGN value ;
target    : NAME indices? group? ;
indices   : OPEN_SQUARE index (COMMA index)* CLOSE_SQUARE ;
index     : expression (IN expression)? (DOTS expression)? ;

// With no verb, a command prints its subject.
command : SYMBOLIC? VERB* (expression (COMMA expression)*)? clause* EOF ;
clause
  : (WITH | AT) binding (COMMA binding)*
  | FOR axis (COMMA axis)*
  | ON expression (COMMA expression)*
  | (FROM | TO | STEP) value (COMMA target)?
  | OVER target (COMMA target)*
  | USING option (COMMA option)*
  | INTO STRING
  ;
axis   : target IN value (DOTS expression)? ;
option : NAME (ASSIGN value)? ;

// What the command line gives
bindings : binding (COMMA binding)* EOF ;
formula  : expression EOF ;

// Expressions

value : expression | list ;
list  : OPEN_SQUARE value (COMMA value)* CLOSE_SQUARE ;

expression  : conjunction (OR conjunction)* ;
conjunction : comparison (AND comparison)* ;
comparison  : NOT* sum ((LESS | LESS_EQUAL | GREATER | GREATER_EQUAL | ASSIGN | EQUAL | NOT_EQUAL) sum)* ;
sum         : product ((PLUS | MINUS) product)* ;

// A row of factors and exponents. In `K(1 - N)^2` the square takes the bracket, and in `f(N)^2` the call, so the row
// is grouped once the names are known, by compiler/syntax/product.cpp.
product : (PLUS | MINUS)* atom ((TIMES | DIVIDE | RAISE) (PLUS | MINUS)* atom | SUPERSCRIPT | atom)* ;
atom    : NUMBER | STRING | name | group | choice ;
name    : NAME list? PRIME? ;
group   : OPEN expression (COMMA expression)* (FOR loop ((COMMA | FOR) loop)*)? CLOSE ;
loop    : NAME IN expression DOTS expression ;
choice  : IF expression THEN expression ELSE expression END_IF ;

// Reserved words. The name `t` is reserved too.

FROM : 'from' ;
TO : 'to' ;
STEP : 'step' ;
AT : 'at' ;
ON : 'on' ;
IN : 'in' ;
WITH : 'with' ;
OVER : 'over' ;
USING : 'using' ;
INTO : 'into' ;
FOR : 'for' ;
IF : 'if' ;
THEN : 'then' ;
ELSE : 'else' ;
AND : 'and' ;
OR : 'or' ;
NOT : 'not' ;

// Keywords only at the start of a statement

PARAM : 'param' ;
STATE : 'state' ;
LET : 'let' ;
INIT : 'init' ;
ASSUME : 'assume' ;
MODEL : 'model' ;
USE : 'use' ;
IMPORT : 'import' ;
SYMBOLIC : 'symbolic' ;

// Operators, with the forms that a PDF or a word processor gives them

PLUS : '+' ;
MINUS : [\-\u2010-\u2014−] ;
TIMES : [*×·⋅∙∗•] ;
DIVIDE : [/÷⁄∕] ;
RAISE : [^ˆ] | '**' ;
LESS : '<' ;
LESS_EQUAL : '<=' | [≤⩽] ;
GREATER : '>' ;
GREATER_EQUAL : '>=' | [≥⩾] ;
ASSIGN : '=' ;
EQUAL : '==' ;
NOT_EQUAL : '!=' | '≠' ;

PRIME : ['′’‘´ʹʼ] ;
SUPERSCRIPT : '⁻'? [⁰¹²³⁴-⁹]+ ;
COMMA : ',' ;
COLON : ':' ;
DOTS : '..' | '…' ;
OPEN : '(' ;
CLOSE : ')' ;
OPEN_SQUARE : '[' ;
CLOSE_SQUARE : ']' ;
OPEN_BRACE : '{' ;
CLOSE_BRACE : '}' ;
SEMICOLON : ';' ;
NEWLINE : '\n' ;

NUMBER : (DIGITS ('.' DIGITS)? | '.' DIGITS) EXPONENT? | DIGITS '.' EXPONENT ;
STRING : '"' ~["\n]* '"' | [“”„] ~[“”\n]* [“”] | '«' ~[»\n]* '»' | '‘' ~[’=\n]* '’' ;
NAME : LETTER (LETTER | [0-9])* ;

COMMENT : '#' ~'\n'* -> skip ;
SPACE : [ \t\r\f\u00A0\u00AD\u2000-\u200F\u202F\u205F\u2060\u3000]+ -> skip ;
STRAY : . ;

fragment DIGITS : [0-9]+ ;
fragment EXPONENT : [eE] [+\-−–]? DIGITS ;
// Whole blocks, because a table of every Unicode letter would slow each start. tokens.cpp refuses the rest of them.
fragment LETTER
  : [a-zA-Z_µ\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u02B8\u0300-\u1FFF\u2080-\u209C\u2100-\u214F∆\u2C00-\u2DFF\u3040-\u{3FFFF}] ;
