add_test(NAME docs COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/check_docs.py
                           $<TARGET_FILE:dsec>)
add_test(NAME docs_checker COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/test_check_docs.py
                                   $<TARGET_FILE:dsec>)
add_test(NAME library_page
         COMMAND ${Python3_EXECUTABLE} ${PROJECT_SOURCE_DIR}/scripts/library-page --check)
