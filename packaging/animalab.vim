" Colours for the languages of AnimaLab.
if exists('b:current_syntax')
  finish
endif
let s:kind = expand('%:e')
syntax case ignore

syntax match animalabNumber '\<\d\+\(\.\d*\)\=\(e[-+]\=\d\+\)\=\>\|\.\d\+\>'
syntax region animalabString start='"' end='"' oneline
syntax match animalabArrow '->\|→'

if s:kind =~? '^\(collage\|grammar\|algebra\)$'
  syntax match animalabComment '%.*'
  syntax keyword animalabKeyword weight constants parts transformations operations
  syntax match animalabKeyword '\<\(generators\|applications\)\(\.\w\+\)\+'
elseif s:kind =~? '^\(ifs\|l\)$'
  syntax match animalabComment ';.*'
  syntax keyword animalabKeyword angle axiom
elseif s:kind =~? '^\(es\|def\|mcl\|beh\)$'
  syntax match animalabComment '//.*'
  syntax region animalabComment start='/\*' end='\*/'
endif
if s:kind !~? '^\(es\|ifs\|l\|collage\|grammar\|algebra\)$'
  syntax match animalabComment '^\s*#.*'
endif

let s:keywords = {
      \ 'es': 'rule set maxdepth md weight w box sphere grid line',
      \ 'def': 'TRANSLIB NIFS NODE PARTS EDGES OPTSIZE',
      \ 'mcl': 'attr model start rule container snap_container render if else include',
      \ 'beh': 'behaviour on until sequence simultaneous fade_in fade_out duration repeat',
      \ 'arr': 'Arranger Stream Source Destination'}
if has_key(s:keywords, tolower(s:kind))
  execute 'syntax keyword animalabKeyword' s:keywords[tolower(s:kind)]
elseif s:kind =~? '^\(lsys\|chain\|terrain\)$'
  syntax match animalabKeyword '^\s*\l\l\l\+\>'
elseif s:kind ==? 'tur'
  syntax match animalabKeyword '</\=\a\+>'
endif

highlight default link animalabNumber Number
highlight default link animalabString String
highlight default link animalabArrow Operator
highlight default link animalabComment Comment
highlight default link animalabKeyword Keyword
let b:current_syntax = 'animalab'
