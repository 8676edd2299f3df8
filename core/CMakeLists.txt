add_library(dsec_core STATIC)
# In dependency order: no layer includes one that is listed after it.
foreach(layer text syntax lattice names types security database diagnostics query admission ir
              runtime verify ide)
  dsec_add_folder(dsec_core ${CMAKE_CURRENT_SOURCE_DIR}/${layer})
endforeach()
target_include_directories(dsec_core PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(dsec_core PUBLIC DSEC_VERSION="${PROJECT_VERSION}")
target_link_libraries(dsec_core PUBLIC fmt::fmt PRIVATE PkgConfig::TreeSitter
                                $<TARGET_NAME_IF_EXISTS:dsec_grammar>)
dsec_enable_warnings(dsec_core)
