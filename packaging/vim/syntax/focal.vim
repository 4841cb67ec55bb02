" Focal programs, tree notation and .boom programs.
if exists("b:current_syntax")
  finish
endif

syntax iskeyword @,48-57,_,',@-@,-
syntax keyword focalKeyword and begin end fun in let module open schema test
syntax keyword focalConstant missing error
syntax match focalType /\<\u\k*/
syntax match focalOperator /<<->\|<->\|->\|::\|[;|&~\/\\]/
syntax match focalEscape /\\\%(u{\x\+}\|.\)/ contained
syntax region focalString start=/"/ skip=/\\./ end=/"/ contains=focalEscape
syntax region focalComment start=/(\*/ end=/\*)/ contains=focalComment,@Spell
if expand("%:e") ==# "boom"
  syntax keyword focalKeyword forall grammar into match of type where with
  syntax keyword focalConstant true false
  syntax match focalString /'\%(\\.\|[^\\]\)'/
  syntax region focalString start=/}\@<!\[/ skip=/\\./ end=/\]/ contains=focalEscape
endif
syntax sync fromstart

highlight default link focalKeyword Keyword
highlight default link focalConstant Constant
highlight default link focalType Type
highlight default link focalOperator Operator
highlight default link focalEscape SpecialChar
highlight default link focalString String
highlight default link focalComment Comment

let b:current_syntax = "focal"
