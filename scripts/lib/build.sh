# shellcheck shell=bash
# Configuring and building with CMake.

BUILD=${DSEC_BUILD_DIR:-$ROOT/build}
export BUILD
# So that a clone of the checkout, in any locale, can use its objects. That takes ccache's
# preprocessor mode, since a unity file names its sources by their whole paths.
export CCACHE_BASEDIR=$ROOT CCACHE_SLOPPINESS=locale

# configure FOLDER [CMAKE ARGUMENT...]
configure() {
  local folder=$1
  shift
  has cmake || fail "CMake 3.22 or later is needed"
  # Make would finish each library before it starts the next. A configured folder keeps its tool.
  if has ninja; then export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}; fi
  if has ccache; then
    export CMAKE_C_COMPILER_LAUNCHER=ccache CMAKE_CXX_COMPILER_LAUNCHER=ccache
  fi
  quietly ${CMAKE_WRAPPER:+"$CMAKE_WRAPPER"} cmake -S "$ROOT" -B "$folder" "$@"
}

# compile FOLDER [TARGET...]: progress goes to stderr, which leaves stdout to what runs next.
compile() {
  local folder=$1
  shift
  cmake --build "$folder" --parallel "$JOBS" ${1:+--target "$@"} >&2
}

need_sanitizers() {
  need_build_packages
  need_test_packages
  need_clang
  need_packages mold
  need_test_python
}

# The sanitizers of clang 14 cannot cope with the widest address randomisation of recent kernels.
without_aslr() {
  if setarch --addr-no-randomize true 2>/dev/null; then
    setarch --addr-no-randomize "$@"
  else
    "$@"
  fi
}

# Brings both programs and the parser library up to date, in silence if they already are.
build_programs() {
  local targets=(dsec dsec-ls dsec_parser)
  if [[ -x $BUILD/bin/dsec && -x $BUILD/bin/dsec-ls ]]; then
    compile "$BUILD" "${targets[@]}" 2>&1 |
      sed -E '/Built target|Consolidate compiler|Re-checking glob|no work to do/d' >&2
    return
  fi
  need_build_packages
  say "Building dsec; the first time takes a few minutes"
  configure "$BUILD"
  compile "$BUILD" "${targets[@]}"
}
