add_test(NAME compatibility COMMAND ${Python3_EXECUTABLE} -B -m unittest test_promises
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(compatibility PROPERTIES
                     ENVIRONMENT "DSEC=$<TARGET_FILE:dsec>;DSEC_LS=$<TARGET_FILE:dsec-ls>")
