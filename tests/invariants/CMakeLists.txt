# What must hold for any text, shared by the property tests and the fuzzers.
add_library(dsec_invariants STATIC)
dsec_add_folder(dsec_invariants ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(dsec_invariants PUBLIC dsec_core)
