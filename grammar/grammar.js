/// <reference types="tree-sitter-cli/dsl" />
// @ts-check

// After a change, run `tree-sitter generate --abi 14` in this folder.
//
// The grammar must stay free of `conflicts`: core/syntax follows its parse table with one stack to
// explain errors. Three rules are enforced after parsing, where they get a better message:
// comparisons do not chain, an integer fits 64 bits, and a bare `let` or `fun` does not carry a
// `flow` past a `;`.

const PREC = { or: 1, and: 2, compare: 3, cons: 4, add: 5, multiply: 6, prefix: 7 };

const NAME = /\p{L}[\p{L}\p{M}\p{Nd}_]*|_[\p{L}\p{M}\p{Nd}_]+/;
const SPACE = /[\t-\r \u00a0\u1680\u2000-\u200a\u202f\u205f\u3000\ufeff]/;
const BIDIRECTIONAL_CONTROL = /[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]/;

/** @param {RuleOrLiteral} item */
const commaList = (item) => seq(item, repeat(seq(",", item)), optional(","));

/** @param {RuleOrLiteral} item */
const tuple = (item) => seq("(", item, ",", commaList(item), ")");

module.exports = grammar({
  name: "dsec",

  word: ($) => $.name,

  extras: ($) => [SPACE, BIDIRECTIONAL_CONTROL, $.comment, $.doc_comment],

  // See src/scanner.c.
  externals: ($) => [$._type_keyword],

  inline: ($) => [
    $._declaration,
    $._atom,
    $._primary,
    $._parameter,
    $._closed_pattern,
    $._simple_pattern,
    $._policy_part,
  ],

  rules: {
    source_file: ($) => repeat($._declaration),

    // Declarations

    _declaration: ($) =>
      choice(
        $.import_declaration,
        $.principal_declaration,
        $.level_declaration,
        $.policy_declaration,
        $.domain_declaration,
        $.var_declaration,
        $.def_declaration,
        $.thread_declaration,
        $.type_declaration,
      ),

    import_declaration: ($) => seq("import", choice(field("path", $.string_literal), "std")),

    principal_declaration: ($) =>
      seq("principal", field("name", $.name), repeat(seq(",", field("name", $.name)))),

    level_declaration: ($) => seq("level", field("name", $.name), "=", $.level_expression),

    policy_declaration: ($) => seq("policy", field("name", $.name), "=", $.policy_expression),

    domain_declaration: ($) =>
      seq("domain", field("name", $.name), optional(seq("allows", $.policy_expression))),

    var_declaration: ($) =>
      seq(
        "var",
        field("name", $.name),
        ":",
        field("type", $._type),
        "@",
        $.level_expression,
        "=",
        field("body", $._expression),
      ),

    def_declaration: ($) =>
      seq(
        "def",
        field("name", $.name),
        optional($.parameters),
        optional(seq(":", field("type", $._type))),
        optional(seq("requires", $.policy_expression)),
        "=",
        field("body", $._expression),
      ),

    thread_declaration: ($) =>
      seq(
        "thread",
        field("name", $.name),
        "at",
        field("domain", $.name),
        optional(seq("@", $.level_expression)),
        "=",
        field("body", $._expression),
      ),

    type_declaration: ($) =>
      seq(
        alias($._type_keyword, "type"),
        optional($.type_parameters),
        field("name", $.name),
        "=",
        field("body", choice($._type, $.record_type, $.variant_type)),
      ),

    type_parameters: ($) =>
      choice($.type_variable, seq("(", $.type_variable, repeat(seq(",", $.type_variable)), ")")),

    record_type: ($) => seq("{", commaList($.field_type), "}"),

    field_type: ($) => seq(field("name", $.name), ":", field("type", $._type)),

    variant_type: ($) => seq(optional("|"), $.variant_case, repeat(seq("|", $.variant_case))),

    variant_case: ($) => seq(field("name", $.name), optional(seq("of", field("type", $._type)))),

    // Levels and policies

    level_expression: ($) => choice("public", $.name, $.principal_set),

    principal_set: ($) => seq("{", optional(commaList($.name)), "}"),

    policy_expression: ($) => seq($._policy_part, repeat(seq("+", $._policy_part))),

    _policy_part: ($) => choice("all", $.name, $.pair_set),

    pair_set: ($) => seq("{", optional(commaList($.pair)), "}"),

    pair: ($) => seq(field("from", $.name), "<", field("to", choice($.name, "public"))),

    // Statements

    _expression: ($) => prec.right(choice($._statement, $.sequence)),

    sequence: ($) =>
      prec.right(
        seq($._statement, choice(";", seq(repeat1(seq(";", $._statement)), optional(";")))),
      ),

    _statement: ($) =>
      choice(
        $.let_expression,
        $.let_function,
        $.fun_expression,
        $.match_expression,
        $.if_expression,
        $.allowed_expression,
        $.flow_expression,
        $.spawn_expression,
        $.while_expression,
        $.assignment,
        $._operand,
      ),

    let_expression: ($) =>
      seq(
        "let",
        field("pattern", choice($._closed_pattern, alias($._closed_cons_pattern, $.cons_pattern))),
        "=",
        field("value", $._expression),
        "in",
        field("body", $._expression),
      ),

    let_function: ($) =>
      seq(
        "let",
        optional("rec"),
        field("name", $.name),
        $.parameters,
        "=",
        field("value", $._expression),
        "in",
        field("body", $._expression),
      ),

    fun_expression: ($) => seq("fun", $.parameters, "->", field("body", $._expression)),

    match_expression: ($) =>
      seq("match", field("subject", $._expression), "with", repeat1($.match_arm), "end"),

    match_arm: ($) => seq("|", field("pattern", $._pattern), "->", field("body", $._expression)),

    if_expression: ($) =>
      prec.right(
        seq(
          "if",
          field("condition", $._expression),
          "then",
          field("consequence", $._statement),
          optional(seq("else", field("alternative", $._statement))),
        ),
      ),

    allowed_expression: ($) =>
      prec.right(
        seq(
          "allowed",
          $.policy_expression,
          "then",
          field("consequence", $._statement),
          optional(seq("else", field("alternative", $._statement))),
        ),
      ),

    flow_expression: ($) => seq("flow", $.policy_expression, "in", field("body", $._statement)),

    spawn_expression: ($) =>
      seq(
        "spawn",
        "at",
        field("domain", $.name),
        optional(seq("@", $.level_expression)),
        "do",
        field("body", $._statement),
      ),

    while_expression: ($) =>
      seq("while", field("condition", $._expression), "do", field("body", $._statement)),

    assignment: ($) => seq(field("cell", $._operand), ":=", field("value", $._statement)),

    // Operands

    _operand: ($) =>
      choice($.binary_expression, $.unary_expression, $.application, $.ref_expression, $._atom),

    binary_expression: ($) => {
      /** @param {RuleOrLiteral} operator */
      const around = (operator) =>
        seq(field("left", $._operand), field("operator", operator), field("right", $._operand));
      return choice(
        prec.right(PREC.or, around("||")),
        prec.right(PREC.and, around("&&")),
        prec.left(PREC.compare, around(choice("==", "!=", "<", "<=", ">", ">="))),
        prec.right(PREC.cons, around("::")),
        prec.left(PREC.add, around(choice("+", "-", "^"))),
        prec.left(PREC.multiply, around(choice("*", "/", "%"))),
      );
    },

    unary_expression: ($) =>
      prec(PREC.prefix, seq(field("operator", choice("-", "not")), field("operand", $._operand))),

    application: ($) =>
      seq(field("function", choice($.application, $._atom)), field("argument", $._atom)),

    ref_expression: ($) => seq("ref", "@", $.level_expression, field("value", $._atom)),

    _atom: ($) => choice($._primary, $.field_access),

    _primary: ($) =>
      choice(
        $.name,
        $.integer,
        $.string_literal,
        "true",
        "false",
        $.unit_literal,
        $.dereference,
        $.parenthesized_expression,
        $.annotated_expression,
        $.tuple_expression,
        $.list_expression,
        $.record_expression,
      ),

    field_access: ($) => seq(field("record", $._atom), ".", field("field", $.name)),

    record_expression: ($) =>
      seq("{", optional(seq(field("record", $._operand), "with")), commaList($.field_value), "}"),

    field_value: ($) => seq(field("name", $.name), "=", field("value", $._expression)),

    unit_literal: (_) => seq("(", ")"),

    // `!r.f` is `(!r).f`.
    dereference: ($) => seq("!", field("cell", $._primary)),

    parenthesized_expression: ($) => seq("(", $._expression, ")"),

    annotated_expression: ($) => seq("(", $._expression, ":", field("type", $._type), ")"),

    tuple_expression: ($) => tuple($._expression),

    list_expression: ($) => seq("[", optional(commaList($._expression)), "]"),

    // Patterns

    parameters: ($) => repeat1($._parameter),

    _parameter: ($) =>
      choice(
        $.name,
        "_",
        $.unit_literal,
        $.parenthesized_pattern,
        $.annotated_pattern,
        $.tuple_pattern,
        $.record_pattern,
      ),

    _pattern: ($) => choice($._simple_pattern, $.cons_pattern),

    _simple_pattern: ($) => choice($._closed_pattern, $.constructor_pattern),

    // What may follow `let`. There `Some x` reads as a function, until core/syntax knows better.
    _closed_pattern: ($) =>
      choice(
        $._parameter,
        $.integer,
        $.negative_pattern,
        $.string_literal,
        "true",
        "false",
        $.list_pattern,
      ),

    cons_pattern: ($) => seq($._simple_pattern, "::", $._pattern),

    _closed_cons_pattern: ($) => seq($._closed_pattern, "::", $._pattern),

    constructor_pattern: ($) => seq(field("name", $.name), field("payload", $._simple_pattern)),

    record_pattern: ($) => seq("{", commaList($.field_pattern), "}"),

    field_pattern: ($) =>
      seq(field("name", $.name), optional(seq("=", field("pattern", $._pattern)))),

    negative_pattern: ($) => seq("-", $.integer),

    parenthesized_pattern: ($) => seq("(", $._pattern, ")"),

    annotated_pattern: ($) => seq("(", $._pattern, ":", field("type", $._type), ")"),

    tuple_pattern: ($) => tuple($._pattern),

    list_pattern: ($) => seq("[", optional(commaList($._pattern)), "]"),

    // Types

    _type: ($) => choice($._postfix_type, $.tuple_type, $.function_type),

    function_type: ($) =>
      seq(
        field("parameter", choice($._postfix_type, $.tuple_type)),
        choice("->", $.bound),
        field("result", $._type),
      ),

    tuple_type: ($) => seq($._postfix_type, repeat1(seq("*", $._postfix_type))),

    _postfix_type: ($) =>
      choice(
        $.primitive_type,
        $.type_variable,
        $.parenthesized_type,
        $.list_type,
        $.ref_type,
        $.named_type,
      ),

    // The precedence makes `type t = a` an alias, and no variant with one case.
    named_type: ($) =>
      prec(1, seq(optional(choice($._postfix_type, $.type_arguments)), field("name", $.name))),

    type_arguments: ($) => tuple($._type),

    primitive_type: (_) => choice("unit", "bool", "int", "string"),

    parenthesized_type: ($) => seq("(", $._type, ")"),

    list_type: ($) => seq($._postfix_type, "list"),

    ref_type: ($) => seq($._postfix_type, "ref", "@", $.level_expression),

    bound: ($) => seq("-[", commaList($.bound_item), "]->"),

    bound_item: ($) =>
      choice(
        seq(choice("reads", "writes", "termination", "position"), $.level_expression),
        seq(choice("requires", "declares"), $.policy_expression),
      ),

    // Tokens

    name: (_) => NAME,

    type_variable: (_) => token(seq("'", NAME)),

    integer: (_) => /[0-9]+/,

    string_literal: (_) => /"([^"\\\r\n]|\\["\\nt])*"/,

    doc_comment: (_) => /\/\/\/([^/\r\n][^\r\n]*)?/,

    comment: (_) => /\/\/(([^/\r\n]|\/\/)[^\r\n]*)?/,
  },
});
