add_library(dsec_core STATIC)
# In dependency order: no layer includes one that is listed after it.
foreach(layer text syntax lattice names types security database diagnostics query admission ir
              runtime verify ide)
  dsec_add_folder(dsec_core ${CMAKE_CURRENT_SOURCE_DIR}/${layer})
endforeach()
target_include_directories(dsec_core PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(dsec_core PRIVATE ${PROJECT_BINARY_DIR})
target_compile_definitions(dsec_core PUBLIC DSEC_VERSION="${PROJECT_VERSION}")
target_link_libraries(dsec_core PUBLIC fmt::fmt PRIVATE PkgConfig::TreeSitter PkgConfig::Utf8proc
                                $<TARGET_NAME_IF_EXISTS:dsec_grammar>)
dsec_enable_warnings(dsec_core)

# The library's text is built in, as the string in core/database/library.cpp.
file(READ library/std.dsec library_text)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/library_text.inc
     CONTENT "R\"dsec(@library_text@)dsec\"\n" @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS library/std.dsec)
