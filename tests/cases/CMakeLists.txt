# by-topic/ follows the language reference sentence by sentence; the other folders came with its design.
set(run_cases ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/run-cases $<TARGET_FILE:dsec>)
add_test(NAME cases.given
         COMMAND ${run_cases} prelude.dsec confinement data errors flows functions paper run
                 released timing types values
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
add_test(NAME cases.by-topic COMMAND ${run_cases} ${CMAKE_CURRENT_SOURCE_DIR}/by-topic)
add_test(NAME cases.marks
         COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/exact-marks $<TARGET_FILE:dsec>)
# A sanitized process is slow to start, and the suite `fuzz` checks all these programs within one.
set_tests_properties(cases.by-topic cases.marks PROPERTIES LABELS nosanitize)
