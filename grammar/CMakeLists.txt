# The generated parser is committed, so that only a change of grammar needs the tree-sitter CLI.
add_library(dsec_parser_objects OBJECT src/parser.c src/scanner.c)
target_include_directories(dsec_parser_objects PRIVATE src)
set_target_properties(dsec_parser_objects PROPERTIES POSITION_INDEPENDENT_CODE ON)

add_library(dsec_grammar STATIC bindings/grammar.c $<TARGET_OBJECTS:dsec_parser_objects>)
target_include_directories(dsec_grammar PRIVATE src)
dsec_enable_warnings(dsec_grammar)

# What Neovim loads for highlighting.
add_library(dsec_parser MODULE $<TARGET_OBJECTS:dsec_parser_objects>)
set_target_properties(dsec_parser PROPERTIES
  LINKER_LANGUAGE C PREFIX "" OUTPUT_NAME dsec SUFFIX .so
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/parser)

# The names of the grammar's symbols, which core/syntax/symbols.cpp checks as it is compiled.
file(READ src/parser.c parser_source)
string(REGEX MATCH "ts_symbol_names.. = {\n(  [^\n]*\n)*" symbol_names "${parser_source}")
string(REGEX REPLACE "ts_symbol_names[^\n]*\n" "" symbol_names "${symbol_names}")
string(REGEX REPLACE "  .(aux_sym|ts_builtin)_[^\n]*\n" "" symbol_names "${symbol_names}")
string(REGEX REPLACE "  .[A-Za-z0-9_]+. = " "" symbol_names "${symbol_names}")
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/grammar_symbols.inc
     CONTENT "@symbol_names@" @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS src/parser.c)
