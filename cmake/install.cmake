# Three components: `programs`; `support`, which is the Neovim plugin, the manual and the examples;
# and `libraries`, private copies of shared libraries for packages that cannot name dependencies.

if(APPLE)
  set(origin @loader_path)
else()
  set(origin $ORIGIN)
endif()
set_target_properties(dsec dsec-ls PROPERTIES INSTALL_RPATH ${origin}/../lib/dsec
                                              INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS dsec dsec-ls RUNTIME_DEPENDENCY_SET shared_libraries
        RUNTIME DESTINATION bin COMPONENT programs)

install(RUNTIME_DEPENDENCY_SET shared_libraries
        PRE_INCLUDE_REGEXES "libfmt" "libtree-sitter" "libutf8proc" PRE_EXCLUDE_REGEXES "."
        LIBRARY DESTINATION lib/dsec COMPONENT libraries EXCLUDE_FROM_ALL)

# The notices of the libraries that the programs contain or carry, where the system has them.
foreach(package libasio-dev libcli11-dev libfmt-dev libtree-sitter-dev libutf8proc-dev
                nlohmann-json3-dev)
  install(FILES /usr/share/doc/${package}/copyright OPTIONAL
          DESTINATION share/doc/dsec/notices RENAME ${package}.txt COMPONENT programs)
endforeach()

install(TARGETS dsec_parser LIBRARY DESTINATION lib/dsec/parser COMPONENT support)
install(DIRECTORY nvim-plugin/ DESTINATION share/dsec/nvim COMPONENT support
        PATTERN queries EXCLUDE)
install(DIRECTORY grammar/queries/ DESTINATION share/dsec/nvim/queries/dsec COMPONENT support)
install(DIRECTORY docs examples DESTINATION share/doc/dsec COMPONENT support)
install(FILES README.md DESTINATION share/doc/dsec COMPONENT support)

set(CPACK_GENERATOR TGZ)
find_program(DPKG_SHLIBDEPS dpkg-shlibdeps)
if(DPKG_SHLIBDEPS)
  list(APPEND CPACK_GENERATOR DEB)
endif()
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_PACKAGE_FILE_NAME dsec-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR})
string(TOLOWER ${CPACK_PACKAGE_FILE_NAME} CPACK_PACKAGE_FILE_NAME)
set(CPACK_PACKAGE_CONTACT "unspecified" CACHE STRING "The maintainer that the .deb names")
set(CPACK_PACKAGE_DESCRIPTION "Finds information leaks in programs written in dsec, in a terminal or in an editor.")
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/package_contents.cmake)
set(CPACK_DSEC_BINARY_DIR ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
