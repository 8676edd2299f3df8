dsec_add_suite(format dsec_invariants dsec_generator)

add_test(NAME format-command
         COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/command_test.py)
set_tests_properties(format-command PROPERTIES ENVIRONMENT DSEC=$<TARGET_FILE:dsec>)
