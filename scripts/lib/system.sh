# shellcheck shell=bash
# The system's packages: Debian's and Ubuntu's, which are installed, and Homebrew's, which are named.

BUILD_PACKAGES=(g++ make ninja-build ccache cmake pkg-config libtree-sitter-dev libfmt-dev
  nlohmann-json3-dev libasio-dev libcli11-dev libutf8proc-dev)
HOMEBREW_BUILD_PACKAGES=(cmake ninja pkgconf tree-sitter fmt nlohmann-json asio cli11 utf8proc)

uses_apt() { has apt-get && has dpkg-query; }

uses_homebrew() { [[ $(uname -s) == Darwin ]]; }

apt_get() {
  local command=(env DEBIAN_FRONTEND=noninteractive apt-get --yes -o DPkg::Lock::Timeout=300 "$@")
  if ((EUID == 0)); then "${command[@]}"; else sudo "${command[@]}"; fi
}

is_installed() { [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed* ]]; }

is_offered() { [[ $(LC_ALL=C apt-cache policy "$1" 2>/dev/null) =~ Candidate:\ [0-9] ]]; }

# One unreachable source fails the update, though the others may hold all that we need.
update_package_lists() { quietly apt_get update || true; }

install_packages() {
  say "Installing $*"
  apt_get install --no-install-recommends "$@" >/dev/null 2>&1 && return
  update_package_lists
  quietly apt_get install --no-install-recommends "$@"
}

# Installs those of the named packages that are missing. Without apt, it only names them.
need_packages() {
  if ! uses_apt; then
    say "This is not Debian or Ubuntu. If the next step fails, install your system's: $*"
    return
  fi
  local package missing=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || has sudo ||
    fail "packages are missing. As root, run: apt-get install ${missing[*]}"
  in_turn apt install_packages "${missing[@]}"
}

# first_that TEST WORD...: prints the first word that passes the test.
first_that() {
  local word
  for word in "${@:2}"; do
    if "$1" "$word"; then
      echo "$word"
      return
    fi
  done
  return 1
}

# Prints the first of the packages that this release of the system has. Fails if it has none.
choose_package() {
  uses_apt || return
  first_that is_offered "$@" && return
  in_turn apt update_package_lists
  first_that is_offered "$@"
}

need_build_packages() {
  if ! uses_homebrew; then
    need_packages "${BUILD_PACKAGES[@]}"
    return
  fi
  local installed package absent=""
  installed=$(brew list --formula -1 2>/dev/null) || true
  for package in "${HOMEBREW_BUILD_PACKAGES[@]}"; do
    grep -qx "$package" <<<"$installed" || absent+=" $package"
  done
  [[ -z $absent ]] ||
    say "If the next step fails, install these with Homebrew: brew install$absent"
}

need_test_packages() {
  need_packages libgtest-dev libgmock-dev librapidcheck-dev git file dpkg-dev
}

# Sets CLANG and CLANGXX: version 14, which CI is known to pass with, or else the system's own.
need_clang() {
  local version=""
  if [[ $(choose_package clang-14 clang) == clang-14 ]]; then version=-14; fi
  need_packages "clang$version" "llvm$version"
  # Ubuntu 22.04 has the sanitizers' runtime in the compiler's own package.
  if is_offered "libclang-rt$version-dev"; then need_packages "libclang-rt$version-dev"; fi
  export CLANG=clang$version CLANGXX=clang++$version
}

has_recent_cargo() {
  [[ $(cargo --version 2>/dev/null) =~ ^cargo\ 1\.([0-9]+) ]] && ((BASH_REMATCH[1] >= 85))
}

# Where `cargo` is too old, a recent one is `cargo-web` on Debian and `cargo-1.NN` on Ubuntu.
need_cargo() {
  has_recent_cargo && return
  local package
  if package=$(choose_package cargo-web cargo-1.{91..85} cargo); then
    need_packages "$package" ca-certificates
    if [[ $package == cargo-1.* ]]; then export PATH=/usr/lib/rust-${package#cargo-}/bin:$PATH; fi
  fi
  has_recent_cargo || fail "this needs Rust 1.85 or later, with \`cargo\` on PATH"
}

# On Ubuntu, `chromium-browser` may be a stub that only says to install a snap.
is_browser() { "$1" --version >/dev/null 2>&1; }

# Sets DSEC_CHROMIUM, unless the user has.
need_chromium() {
  local browsers=(chromium chromium-browser google-chrome) found
  if [[ -z ${DSEC_CHROMIUM:-} ]]; then
    if ! first_that is_browser "${browsers[@]}" >/dev/null && choose_package chromium >/dev/null; then
      need_packages chromium
    fi
    found=$(first_that is_browser "${browsers[@]}") ||
      fail "apt offers no Chromium here. Install it (on Ubuntu: snap install chromium) or" \
        "Chrome, or name one in DSEC_CHROMIUM"
    DSEC_CHROMIUM=$(command -v "$found")
  fi
  need_packages fonts-dejavu-core
  export DSEC_CHROMIUM
}

need_editor_packages() {
  local packages=(neovim ripgrep)
  has emacs || packages+=(emacs-nox)
  # Eglot is part of Emacs from version 29, and releases with that may have no package of it.
  if choose_package elpa-eglot >/dev/null; then packages+=(elpa-eglot); fi
  need_packages "${packages[@]}"
  need_chromium
}

need_python() {
  python3 -c 'import ensurepip, venv' 2>/dev/null || need_packages python3 python3-venv
}
