file(GLOB modules CONFIGURE_DEPENDS test_*.py)
foreach(module ${modules})
  get_filename_component(name ${module} NAME_WE)
  string(REPLACE "test_" "server." test ${name})
  add_test(NAME ${test} COMMAND ${Python3_EXECUTABLE} -B -m unittest ${name}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${test} PROPERTIES LABELS server TIMEOUT 900
                                          ENVIRONMENT DSEC_BIN=${PROJECT_BINARY_DIR}/bin)
endforeach()
# These cap or measure memory, which a sanitizer's own use of it would swamp.
set_tests_properties(server.limits PROPERTIES LABELS "server;nosanitize")

dsec_add_suite(session dsec_server)
