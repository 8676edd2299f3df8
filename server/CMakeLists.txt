add_library(dsec_server STATIC)
# In dependency order: no folder includes one that is listed after it.
foreach(folder protocol project features session)
  dsec_add_folder(dsec_server ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
endforeach()
# Every file includes the JSON library, which one batch compiles once.
set_target_properties(dsec_server PROPERTIES UNITY_BUILD_MODE BATCH UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(dsec_server PUBLIC dsec_host nlohmann_json::nlohmann_json)
dsec_enable_warnings(dsec_server)

if(EMSCRIPTEN)
  return()
endif()
add_executable(dsec-ls main.cpp)
dsec_add_folder(dsec-ls ${CMAKE_CURRENT_SOURCE_DIR}/process)
target_include_directories(dsec-ls SYSTEM PRIVATE ${ASIO_INCLUDE_DIR})
target_link_libraries(dsec-ls PRIVATE dsec_server CLI11::CLI11)
dsec_enable_warnings(dsec-ls)
