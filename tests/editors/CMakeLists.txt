# Real editors against the real server. scripts/test provides what these need.
if(NOT DSEC_EDITOR_TESTS)
  return()
endif()

find_program(DSEC_SYSTEM_NVIM nvim REQUIRED)
find_program(DSEC_EMACS emacs REQUIRED)

function(dsec_add_editor_test name)
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set(environment DSEC_BUILD_DIR=${PROJECT_BINARY_DIR} DSEC_CODE_SERVER=${DSEC_CODE_SERVER}
                  DSEC_CHROMIUM=${DSEC_CHROMIUM})
  set_tests_properties(${name} PROPERTIES
    LABELS editors TIMEOUT 1200 ENVIRONMENT "${environment}"
    ENVIRONMENT_MODIFICATION PATH=path_list_prepend:${PROJECT_BINARY_DIR}/bin)
endfunction()

foreach(version system current)
  string(TOUPPER DSEC_${version}_NVIM nvim)
  foreach(script session editing setup)
    dsec_add_editor_test(neovim-${version}-${script} ${CMAKE_CURRENT_SOURCE_DIR}/nvim/run ${${nvim}}
                         ${PROJECT_SOURCE_DIR}/nvim-plugin ${script})
  endforeach()
endforeach()

dsec_add_editor_test(eglot ${DSEC_EMACS} --batch --load ${CMAKE_CURRENT_SOURCE_DIR}/eglot-test.el
                     --funcall ert-run-tests-batch-and-exit)

dsec_add_editor_test(vscode-package ${DSEC_NODE} vscode-extension/package.mjs ${PROJECT_BINARY_DIR})
foreach(script grammar locate workbench universal)
  dsec_add_editor_test(vscode-${script} ${DSEC_NODE} --test-reporter=spec
                       ${CMAKE_CURRENT_SOURCE_DIR}/vscode/${script}.test.mjs)
endforeach()
set_tests_properties(vscode-package PROPERTIES FIXTURES_SETUP vsix)
set_tests_properties(vscode-workbench PROPERTIES FIXTURES_REQUIRED vsix PROCESSORS 2)
set_tests_properties(vscode-universal PROPERTIES FIXTURES_REQUIRED web PROCESSORS 2)
