find_path(RapidCheck_INCLUDE_DIR rapidcheck.h REQUIRED)
find_library(RapidCheck_LIBRARY rapidcheck REQUIRED)

add_library(dsec_generator STATIC)
dsec_add_folder(dsec_generator ${CMAKE_CURRENT_SOURCE_DIR} mending print)
target_include_directories(dsec_generator PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(dsec_generator SYSTEM PUBLIC ${RapidCheck_INCLUDE_DIR})
target_link_libraries(dsec_generator PUBLIC ${RapidCheck_LIBRARY})
target_compile_options(dsec_generator PRIVATE -O0)

add_executable(random-programs print/main.cpp)
target_link_libraries(random-programs PRIVATE dsec_generator)
set_target_properties(random-programs PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

# Apart, since only this needs the checker.
add_library(dsec_mending STATIC mending/mending.cpp)
target_link_libraries(dsec_mending PUBLIC dsec_test_support)
target_compile_options(dsec_mending PRIVATE -O0)
