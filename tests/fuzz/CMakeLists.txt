option(DSEC_FUZZ "Build the libFuzzer program, which needs clang; see tests/fuzz/run" OFF)

add_library(dsec_fuzz_targets STATIC)
dsec_add_folder(dsec_fuzz_targets ${CMAKE_CURRENT_SOURCE_DIR}/targets)
target_link_libraries(dsec_fuzz_targets PUBLIC dsec_invariants dsec_server)
target_compile_definitions(dsec_fuzz_targets PRIVATE DSEC_CASES_DIR="${PROJECT_SOURCE_DIR}/tests/cases")

add_subdirectory(replay)

# Compiled in every build, so that it is linted and cannot go stale.
add_library(dsec_fuzz_entry OBJECT entry.cpp)
target_link_libraries(dsec_fuzz_entry PUBLIC dsec_fuzz_targets)

if(DSEC_FUZZ)
  add_executable(dsec-fuzz)
  target_link_libraries(dsec-fuzz PRIVATE dsec_fuzz_entry)
  target_link_options(dsec-fuzz PRIVATE -fsanitize=fuzzer)
endif()
