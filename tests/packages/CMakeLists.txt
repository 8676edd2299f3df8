# Each way to get dsec gives programs that work outside the checkout.
if(NOT DSEC_EDITOR_TESTS)
  return()
endif()

foreach(way Installed Archive DebianPackage GitClone)
  add_test(NAME package-${way}
           COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/test_packages.py ${way})
  set_tests_properties(package-${way} PROPERTIES LABELS packages TIMEOUT 1200
                       ENVIRONMENT DSEC_BUILD_DIR=${PROJECT_BINARY_DIR})
endforeach()
# CPack runs the build tool in the build folder.
set_tests_properties(package-Archive package-DebianPackage PROPERTIES RESOURCE_LOCK cpack)
