" BiFluX programs.
if exists("b:current_syntax")
  finish
endif

syntax keyword bifluxKeyword AFTER AS BEFORE BY CASE CREATE DELETE ELSE FIRST FOR FROM IF IN INSERT
syntax keyword bifluxKeyword INTO KEEP LAST LET MATCH MATCHING OF PROCEDURE REPLACE SOURCE THEN
syntax keyword bifluxKeyword UNMATCHS UNMATCHV UPDATE VALUE VIEW WHERE WITH
syntax match bifluxType /\<\%(String\>\|[sv]:[[:alnum:]_.-]\+\)/
syntax match bifluxVariable /\$[[:alnum:]_-]\+'*/
syntax match bifluxTag /<\/\=\h[[:alnum:]_.:-]*/
syntax match bifluxString /"[^"]*"\|'[^']*'/
syntax region bifluxComment start=/(:/ end=/:)/ contains=bifluxComment,@Spell
syntax sync fromstart

highlight default link bifluxKeyword Keyword
highlight default link bifluxType Type
highlight default link bifluxVariable Identifier
highlight default link bifluxTag Function
highlight default link bifluxString String
highlight default link bifluxComment Comment

let b:current_syntax = "biflux"
