cmake_minimum_required(VERSION 3.22)
project(dsec VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Checker and language server for information flow in mobile code")

include(cmake/settings.cmake)

find_package(PkgConfig REQUIRED)
pkg_check_modules(TreeSitter REQUIRED IMPORTED_TARGET tree-sitter)
pkg_check_modules(Utf8proc REQUIRED IMPORTED_TARGET libutf8proc)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)

add_subdirectory(grammar)
add_subdirectory(core)
add_subdirectory(host)
add_subdirectory(cli)
add_subdirectory(server)

include(cmake/install.cmake)

if(DSEC_TESTS)
  find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)
  enable_testing()
  add_subdirectory(tests)
endif()
