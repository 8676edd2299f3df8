file(GLOB modules CONFIGURE_DEPENDS test_*.py)
foreach(module ${modules})
  get_filename_component(name ${module} NAME_WE)
  string(REPLACE "test_" "cli." test ${name})
  add_test(NAME ${test} COMMAND ${Python3_EXECUTABLE} -B -m unittest ${name}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${test} PROPERTIES LABELS cli ENVIRONMENT DSEC=$<TARGET_FILE:dsec>)
endforeach()
# It takes minutes under a sanitizer, and cli.code_scanning runs the same code there.
set_tests_properties(cli.many_results PROPERTIES LABELS "cli;nosanitize")
