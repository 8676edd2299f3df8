# The libraries, under the same target names however they are found.

if(NOT DSEC_LIBRARY_SOURCES)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(TreeSitter REQUIRED IMPORTED_TARGET tree-sitter)
  pkg_check_modules(Utf8proc REQUIRED IMPORTED_TARGET libutf8proc)
  find_package(fmt REQUIRED)
  find_package(nlohmann_json REQUIRED)
  find_package(CLI11 REQUIRED)
  find_package(Threads REQUIRED)
  find_path(ASIO_INCLUDE_DIR asio/io_context.hpp REQUIRED)
  return()
endif()

# A build for another system cannot link this one's libraries. It compiles them from the folder
# that `gather_libraries` fills, in scripts/lib/cross.sh.
set(headers ${DSEC_LIBRARY_SOURCES}/include)
set(ASIO_INCLUDE_DIR ${headers})
add_library(Threads::Threads INTERFACE IMPORTED)
foreach(library nlohmann_json::nlohmann_json CLI11::CLI11)
  add_library(${library} INTERFACE IMPORTED)
  target_include_directories(${library} INTERFACE ${headers})
endforeach()

add_library(dsec_fmt STATIC ${CMAKE_CURRENT_LIST_DIR}/fmt.cpp)
target_include_directories(dsec_fmt SYSTEM PUBLIC ${headers})
add_library(fmt::fmt ALIAS dsec_fmt)

set(tree_sitter ${DSEC_LIBRARY_SOURCES}/tree-sitter)
add_library(dsec_tree_sitter STATIC ${tree_sitter}/src/lib.c)
target_include_directories(dsec_tree_sitter SYSTEM PUBLIC ${tree_sitter}/include)
target_include_directories(dsec_tree_sitter PRIVATE ${tree_sitter}/src)
add_library(PkgConfig::TreeSitter ALIAS dsec_tree_sitter)

add_library(dsec_utf8proc STATIC ${DSEC_LIBRARY_SOURCES}/utf8proc/utf8proc.c)
target_include_directories(dsec_utf8proc SYSTEM PUBLIC ${DSEC_LIBRARY_SOURCES}/utf8proc)
target_compile_definitions(dsec_utf8proc PUBLIC UTF8PROC_STATIC)
add_library(PkgConfig::Utf8proc ALIAS dsec_utf8proc)
