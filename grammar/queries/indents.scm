; The captures are those of nvim-treesitter. The later lines of an @indent.begin node are one step
; further in than its first, and a line that starts with an @indent.branch node is not.

[
  (principal_declaration)
  (level_declaration)
  (policy_declaration)
  (domain_declaration)
  (var_declaration)
  (def_declaration)
  (thread_declaration)
  (type_declaration)
  (record_expression)
  (record_pattern)
  (field_value)
  (fun_expression)
  (match_arm)
  (if_expression)
  (allowed_expression)
  (flow_expression)
  (spawn_expression)
  (while_expression)
  (assignment)
  (application)
  (binary_expression)
  (parenthesized_expression)
  (tuple_expression)
  (list_expression)
  (principal_set)
  (pair_set)
  (parenthesized_type)
  (bound)
  (function_type)
] @indent.begin

; The value of a `let` is indented, and its body is not.
(let_expression) @indent.begin
(let_function) @indent.begin
(let_expression body: (_) @indent.dedent @indent.branch)
(let_function body: (_) @indent.dedent @indent.branch)
(let_expression "in" (comment) @indent.dedent)
(let_function "in" (comment) @indent.dedent)

["then" "else" "do" "in" ")" "]" "}" "]->"] @indent.branch

[(comment) (doc_comment)] @indent.auto
