find_package(GTest REQUIRED)
if(DSEC_PRECOMPILE)
  set(DSEC_PRECOMPILED dsec_test_headers)
  dsec_precompile(dsec_test_headers gtest/gtest.h)
endif()

add_library(dsec_test_support STATIC)
dsec_add_folder(dsec_test_support ${CMAKE_CURRENT_SOURCE_DIR}/support)
target_link_libraries(dsec_test_support PUBLIC dsec_host GTest::gtest GTest::gmock)
target_compile_definitions(dsec_test_support PUBLIC DSEC_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Makes the current folder one GoogleTest program, NAME_tests, linked with any further arguments.
function(dsec_add_suite name)
  add_executable(${name}_tests)
  dsec_add_folder(${name}_tests ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${name}_tests PRIVATE dsec_test_support ${ARGN})
  # Optimising GoogleTest's macros costs more time than it saves.
  target_compile_options(${name}_tests PRIVATE -O0)
  set_target_properties(${name}_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  add_test(NAME ${name} COMMAND ${name}_tests --gtest_brief=1)
  set_tests_properties(${name} PROPERTIES LABELS suite)
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite ${suites})
  get_filename_component(folder ${suite} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
