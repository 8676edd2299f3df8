# CPack reads this once for each kind of package. A .deb depends on the libraries that an archive
# has to carry.
if(CPACK_GENERATOR STREQUAL TGZ)
  list(APPEND CPACK_INSTALL_CMAKE_PROJECTS ${CPACK_DSEC_BINARY_DIR} dsec libraries /)
endif()
