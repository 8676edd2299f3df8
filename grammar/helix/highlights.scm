; With the capture names of Helix's themes. No two patterns capture one node, since versions of
; Helix differ in which would win.

(parameters (name) @variable.parameter)
(parameters (annotated_pattern (name) @variable.parameter))

(def_declaration name: (name) @function)
(thread_declaration name: (name) @function)
(let_function name: (name) @function)
((application function: (name) @function) (#not-match? @function "^([A-Z]|atomic$)"))
((application function: (name) @keyword.control) (#eq? @keyword.control "atomic"))

; Records and variants

((application function: (name) @constructor) (#match? @constructor "^[A-Z]"))
(variant_case name: (name) @constructor)
(constructor_pattern name: (name) @constructor)
(field_type name: (name) @variable.other.member)
(field_value name: (name) @variable.other.member)
(field_pattern name: (name) @variable.other.member)
(field_access field: (name) @variable.other.member)

; Principals, levels, policies and domains

(principal_declaration name: (name) @constant)
(principal_set (name) @constant)
(pair (name) @constant)
(level_declaration name: (name) @type)
(level_expression (name) @type)
(policy_declaration name: (name) @function.macro)
(policy_expression (name) @function.macro)
["public" "all"] @constant.builtin
(domain_declaration name: (name) @label)
(thread_declaration domain: (name) @label)
(spawn_expression domain: (name) @label)

; Types

(primitive_type) @type.builtin
"list" @type.builtin
(type_variable) @type.parameter
(type_declaration name: (name) @type)
(named_type name: (name) @type)
[
  "reads" "writes" "termination" "position" "declares" "requires" "allows"
] @keyword.storage.modifier

; Keywords

"import" @keyword.control.import
"std" @namespace
["principal" "level" "policy" "domain" "var" "thread" "type" "let"] @keyword.storage.type
["def" "fun"] @keyword.function
["rec" "in" "flow" "spawn" "at" "do" "ref" "of"] @keyword
["if" "allowed" "then" "else" "match" "with" "end"] @keyword.control.conditional
"while" @keyword.control.repeat
"not" @keyword.operator

; Literals

(integer) @constant.numeric.integer
(string_literal) @string
["true" "false"] @constant.builtin.boolean
"_" @variable.builtin

(comment) @comment.line
(doc_comment) @comment.line.documentation

; Punctuation

[
  "||" "&&" "==" "!=" "<" "<=" ">" ">=" "::" "+" "-" "^" "*" "/" "%" "!" ":=" "=" "->" "-[" "]->" "@"
] @operator
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ";" ":" "|" "."] @punctuation.delimiter
