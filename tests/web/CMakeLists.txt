# The WebAssembly build, as its users get it. scripts/test provides what these need.
if(NOT DSEC_EDITOR_TESTS)
  return()
endif()

# A test, so that it is built only when a test that needs it was chosen. Its cost starts it first.
add_test(NAME web-package COMMAND ${PROJECT_SOURCE_DIR}/scripts/package-web)
set_tests_properties(web-package PROPERTIES FIXTURES_SETUP web LABELS web TIMEOUT 3600 COST 10000
                                            ENVIRONMENT DSEC_BUILD_DIR=${PROJECT_BINARY_DIR})

set(environment DSEC_BUILD_DIR=${PROJECT_BINARY_DIR} DSEC_CHROMIUM=${DSEC_CHROMIUM}
                DSEC_WINDOWS_NODE=${DSEC_WINDOWS_NODE})
get_filename_component(node_folder ${DSEC_NODE} DIRECTORY)
foreach(script playground npm conformance windows)
  add_test(NAME web-${script}
           COMMAND ${DSEC_NODE} --test-reporter=spec ${CMAKE_CURRENT_SOURCE_DIR}/${script}.test.mjs)
  set_tests_properties(web-${script} PROPERTIES
    FIXTURES_REQUIRED web LABELS web TIMEOUT 1200 ENVIRONMENT "${environment}"
    ENVIRONMENT_MODIFICATION PATH=path_list_prepend:${node_folder})
endforeach()
set_tests_properties(web-windows PROPERTIES SKIP_RETURN_CODE 77)
