add_executable(bare_parse bare_parse.cpp)
target_link_libraries(bare_parse PRIVATE dsec_grammar PkgConfig::TreeSitter)
set_target_properties(bare_parse PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
