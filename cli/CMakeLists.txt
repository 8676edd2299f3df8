add_executable(dsec)
dsec_add_folder(dsec ${CMAKE_CURRENT_SOURCE_DIR})
# CLI11 is slow to compile, so the one file that includes it is not recompiled with the commands.
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(dsec PRIVATE dsec_host CLI11::CLI11 nlohmann_json::nlohmann_json)
dsec_enable_warnings(dsec)

# `dsec explain` carries the manual's page on diagnostics.
set(page ${PROJECT_SOURCE_DIR}/docs/diagnostics.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page})
file(READ ${page} DIAGNOSTICS_PAGE)
configure_file(diagnostics_page.cpp.in diagnostics_page.cpp @ONLY)
target_sources(dsec PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/diagnostics_page.cpp)
