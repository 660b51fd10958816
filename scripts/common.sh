# shellcheck shell=bash
# Sourced by the other scripts. Progress goes to standard error, so standard output stays the
# program's own.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# install_packages GROUP...: installs what is missing from those groups of packages.txt.
install_packages() {
  local group package missing=() as_root=()
  for group in "$@"; do
    for package in $(sed -n "s/^$group: //p" "$root/scripts/packages.txt"); do
      [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed"* ]] ||
        missing+=("$package")
    done
  done
  ((${#missing[@]} > 0)) || return 0
  if ! command -v apt-get >/dev/null; then
    echo "No apt-get here. The build needs the equivalents of: ${missing[*]}" >&2
    return 0
  fi
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing. As root, run: apt-get install ${missing[*]}" >&2
      exit 4
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 || echo "apt-get update failed; using the old lists" >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 || exit 4
}

# configure FOLDER [CMAKE_ARGUMENT...]
configure() {
  local generator=()
  [[ -f $1/CMakeCache.txt ]] || generator=(-G Ninja)
  cmake -S "$root" -B "$1" "${generator[@]}" --log-level=WARNING -DCMAKE_BUILD_TYPE=Release \
    "${@:2}" >&2 || exit 4
}

# build FOLDER [TARGET]
build() {
  cmake --build "$1" --parallel "$(nproc)" --target "${2:-all}" >&2 || exit 4
}
