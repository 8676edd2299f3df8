# shellcheck shell=bash
# The system's packages, by their names on Debian and Ubuntu.

apt_get() {
  local as_root=()
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get --yes -o DPkg::Lock::Timeout=300 "$@"
}

install_packages() {
  say "Installing $*"
  apt_get install --no-install-recommends "$@" >/dev/null 2>&1 && return
  # The lists are missing or stale. One unreachable source fails the update, though the others may
  # hold all that we need.
  quietly apt_get update || true
  quietly apt_get install --no-install-recommends "$@"
}

# Installs those of the named packages that are missing. Without apt, it only names them.
need_packages() {
  if ! has apt-get || ! has dpkg-query; then
    say "This is not Debian or Ubuntu. If the next step fails, install your system's: $*"
    return
  fi
  local package missing=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || has sudo ||
    fail "packages are missing. As root, run: apt-get install ${missing[*]}"
  in_turn apt install_packages "${missing[@]}"
}

need_build_packages() {
  need_packages g++ make ninja-build ccache cmake pkg-config libtree-sitter-dev libfmt-dev \
    nlohmann-json3-dev libasio-dev libcli11-dev libutf8proc-dev
}

need_test_packages() {
  need_packages libgtest-dev libgmock-dev librapidcheck-dev git file dpkg-dev
}

need_editor_packages() {
  local packages=(neovim elpa-eglot ripgrep fonts-dejavu-core)
  has emacs || packages+=(emacs-nox)
  has chromium || has chromium-browser || packages+=(chromium)
  need_packages "${packages[@]}"
}

need_python() {
  python3 -c 'import ensurepip, venv' 2>/dev/null || need_packages python3 python3-venv
}
