option(DSEC_TESTS "Build the test suites" OFF)
option(DSEC_EDITOR_TESTS "Test the editor plugins and the packages too; see scripts/test" OFF)
option(DSEC_WERROR "Treat compiler warnings in the product's source as errors" OFF)
option(DSEC_UNITY "Compile each folder as one unit: faster from cold, slower after an edit" ON)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Adds every .cpp file under FOLDER to TARGET.
function(dsec_add_folder target folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  get_filename_component(group ${folder} NAME)
  target_sources(${target} PRIVATE ${sources})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${DSEC_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

function(dsec_enable_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wno-missing-field-initializers
                                           $<$<BOOL:${DSEC_WERROR}>:-Werror>)
endfunction()
