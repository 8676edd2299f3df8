; Where two patterns capture one node, the later wins. The predicates are those that every version
; of Neovim reads alike. Helix has a file of its own, ../helix/highlights.scm.

(name) @variable

(parameters (name) @variable.parameter)
(parameters (annotated_pattern (name) @variable.parameter))

(def_declaration name: (name) @function)
(thread_declaration name: (name) @function)
(let_function name: (name) @function)
(application function: (name) @function.call)

((application function: (name) @keyword) (#eq? @keyword "atomic"))

; Records and variants. Only the server knows whether a lone name is a constructor.

((name) @constructor (#match? @constructor "^[A-Z]"))
(variant_case name: (name) @constructor)
(constructor_pattern name: (name) @constructor)
(field_type name: (name) @property)
(field_value name: (name) @property)
(field_pattern name: (name) @property)
(field_access field: (name) @property)

; Principals

(principal_declaration name: (name) @constant)
(principal_set (name) @constant)
(pair (name) @constant)

; Levels and policies

(level_declaration name: (name) @type)
(level_expression (name) @type)
(policy_declaration name: (name) @constant.macro)
(policy_expression (name) @constant.macro)
["public" "all"] @constant.builtin

; Domains

(domain_declaration name: (name) @label)
(thread_declaration domain: (name) @label)
(spawn_expression domain: (name) @label)

; Types

(primitive_type) @type.builtin
"list" @type.builtin
(type_variable) @type
(type_declaration name: (name) @type)
(named_type name: (name) @type)
["reads" "writes" "termination" "position" "declares" "requires" "allows"] @keyword.modifier

; Keywords

"import" @keyword.import
"std" @constant.builtin
["principal" "level" "policy" "domain" "var" "thread" "type" "of"] @keyword
["def" "fun"] @keyword.function
["let" "rec" "in" "flow" "spawn" "at" "do" "ref"] @keyword
["if" "allowed" "then" "else" "match" "with" "end"] @keyword.conditional
"while" @keyword.repeat
"not" @keyword.operator

; Literals

(integer) @number
(string_literal) @string
["true" "false"] @boolean
"_" @variable.builtin

(comment) @comment
(doc_comment) @comment.documentation

; Punctuation

[
  "||" "&&" "==" "!=" "<" "<=" ">" ">=" "::" "+" "-" "^" "*" "/" "%" "!" ":=" "=" "->" "-[" "]->" "@"
] @operator
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ";" ":" "|" "."] @punctuation.delimiter
