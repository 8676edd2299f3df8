# One module, bin/dsec.wasm, holds the command line and the server. It needs none of Emscripten's
# JavaScript: web/engine loads it.

target_sources(dsec PRIVATE server/wasm/exports.cpp)
set_source_files_properties(server/wasm/exports.cpp TARGET_DIRECTORY dsec
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(cli/main.cpp TARGET_DIRECTORY dsec
                            PROPERTIES COMPILE_DEFINITIONS main=commandLineMain)
target_link_libraries(dsec PRIVATE dsec_server)
set_target_properties(dsec PROPERTIES SUFFIX .wasm)

# Checking is what must be fast. The rest must be small, and quick to compile.
foreach(target dsec dsec_host dsec_server)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-Oz>)
endforeach()

# host/wasm/imports.h declares what the linker would call undefined. With the stack first in
# memory, overflowing it traps and overwrites nothing.
target_link_options(dsec PRIVATE
  --no-entry -sSTANDALONE_WASM -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=2GB
  -sERROR_ON_UNDEFINED_SYMBOLS=0 -sWARN_ON_UNDEFINED_SYMBOLS=0 -sTOTAL_STACK=64MB -sINITIAL_MEMORY=80MB
  -Wl,--stack-first -Wl,--wrap=abort -Wl,--wrap=emscripten_resize_heap)
