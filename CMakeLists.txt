cmake_minimum_required(VERSION 3.22)
project(dsec VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Checker and language server for information flow in mobile code")

include(cmake/settings.cmake)
include(cmake/libraries.cmake)
if(DSEC_PRECOMPILE)
  include(cmake/precompiled.cmake)
endif()

add_subdirectory(grammar)
add_subdirectory(core)
add_subdirectory(host)
add_subdirectory(cli)
add_subdirectory(server)

if(EMSCRIPTEN)
  include(cmake/wasm.cmake)
elseif(NOT CMAKE_CROSSCOMPILING)
  include(cmake/install.cmake)
endif()

if(DSEC_TESTS)
  find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)
  enable_testing()
  add_subdirectory(tests)
endif()
