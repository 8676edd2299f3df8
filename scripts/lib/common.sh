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

# cached NAME INSTALLER: calls INSTALLER in an empty $CACHE/NAME, unless it once succeeded there.
cached() {
  local folder=$CACHE/$1
  [[ -e $folder/.complete ]] && return
  mkdir -p "$CACHE"
  (
    if has flock; then flock 9; fi
    [[ -e $folder/.complete ]] && exit
    say "Installing $1 in $CACHE"
    rm -rf "$folder"
    mkdir "$folder"
    cd "$folder" || exit
    "$2" >&2
    touch .complete
  ) 9>"$folder.lock"
}
