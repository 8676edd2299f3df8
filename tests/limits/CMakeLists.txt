add_test(NAME limits.command COMMAND ${Python3_EXECUTABLE} -B test_programs.py CommandTest
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
add_test(NAME limits.server COMMAND ${Python3_EXECUTABLE} -B test_programs.py LanguageServerTest
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
# A sanitizer's shadow memory does not fit under the cap.
set_tests_properties(limits.command limits.server PROPERTIES LABELS nosanitize TIMEOUT 900
                     ENVIRONMENT DSEC_BIN=${PROJECT_BINARY_DIR}/bin)
