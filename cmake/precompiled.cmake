# Each unit takes seconds to read the libraries' headers, so the sanitized builds read them once.

# Makes a target whose precompiled header holds the common headers, and any further arguments.
function(dsec_precompile name)
  set(headers algorithm array atomic chrono deque filesystem functional map memory optional set span
              string unordered_map unordered_set variant vector fmt/format.h ${ARGN})
  list(TRANSFORM headers REPLACE ".+" "<\\0>")
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/empty.cpp CONTENT "")
  add_library(${name} OBJECT EXCLUDE_FROM_ALL ${PROJECT_BINARY_DIR}/generated/empty.cpp)
  target_link_libraries(${name} PRIVATE fmt::fmt)
  target_precompile_headers(${name} PRIVATE ${headers})
endfunction()

# `dsec_add_folder` uses the target that this variable names.
set(DSEC_PRECOMPILED dsec_headers)
dsec_precompile(dsec_headers)
