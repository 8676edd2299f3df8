" For when the tree-sitter parser is missing.
if exists('b:current_syntax')
  finish
endif
let b:current_syntax = 'dsec'

syntax keyword dsecKeyword import principal level policy domain var def thread allows requires at
syntax keyword dsecKeyword let rec in fun match with end if then else allowed flow spawn while do
syntax keyword dsecKeyword ref not
" These words are not reserved, so they count only in their places.
syntax match dsecKeyword /^\s*\zstype\ze\%(\s\+\|\s*'\k\+\s\+\|\s*([^()]*)\s*\)\k\+\s*\%(=\|$\)/
syntax match dsecKeyword /\%([=|]\s*\k\+\s\+\)\@80<=of\>/
syntax match dsecKeyword /\%(\<\%(def\|let\)\s\+\)\@20<!\<atomic\ze\s*(/
syntax match dsecConstant /\%(\<import\s\+\)\@20<=std\>/
syntax match dsecType /'\k\+/
syntax keyword dsecConstant true false public all
syntax keyword dsecType unit bool int string list
syntax match dsecNumber /\<\d\+\>/
syntax region dsecString start=/"/ skip=/\\./ end=/"\|$/
syntax match dsecComment "//.*" contains=@Spell

highlight default link dsecKeyword Keyword
highlight default link dsecConstant Constant
highlight default link dsecType Type
highlight default link dsecNumber Number
highlight default link dsecString String
highlight default link dsecComment Comment
