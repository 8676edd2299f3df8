# What both programs lend to the core: the disk, threads and dsec.json.
add_library(dsec_host STATIC)
if(EMSCRIPTEN)
  dsec_add_folder(dsec_host ${CMAKE_CURRENT_SOURCE_DIR} native)
else()
  dsec_add_folder(dsec_host ${CMAKE_CURRENT_SOURCE_DIR} wasm)
endif()
target_link_libraries(dsec_host PUBLIC dsec_core Threads::Threads
                                PRIVATE nlohmann_json::nlohmann_json)
dsec_enable_warnings(dsec_host)
