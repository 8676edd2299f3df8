# shellcheck shell=bash
# What every script starts from: the folders, messages, and a cache of tools that checkouts share.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/dsec
JOBS=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}
export ROOT CACHE JOBS

say() { printf '==> %s\n' "$*" >&2; }

fail() {
  printf 'error: %s\n' "$*" >&2
  exit 2
}

has() { command -v "$1" >/dev/null; }

# Runs a command, and shows its output only if it fails.
quietly() {
  local output status=0
  output=$("$@" 2>&1) || status=$?
  ((status == 0)) || printf '%s\n' "$output" >&2
  return "$status"
}

# A short digest of standard input.
digest() { cksum | cut -d' ' -f1; }

# in_turn NAME COMMAND...: runs the command in a subshell, once no other script has the lock NAME.
in_turn() {
  mkdir -p "$CACHE"
  (
    if has flock; then flock 9; fi
    "${@:2}" 9>&-
  ) 9>"$CACHE/$1.lock"
}

fill_cache() {
  local folder=$CACHE/$1
  [[ -e $folder/.complete ]] && return
  say "Installing $1 in $CACHE"
  rm -rf "$folder"
  mkdir "$folder"
  cd "$folder" || return
  "$2" >&2
  touch .complete
}

# cached NAME INSTALLER: calls INSTALLER in an empty $CACHE/NAME, unless it once succeeded there.
cached() { in_turn "$1" fill_cache "$@"; }
