# shellcheck shell=bash
# Sourced by the other scripts. Progress goes to standard error, so standard output stays the
# program's own. With run and test, this keeps to bash 3.2 and POSIX's flags, which macOS has.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# install_packages GROUP...: installs what is missing from those groups of packages.txt.
install_packages() {
  local group package missing=() as_root=env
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
    as_root=sudo
  fi
  echo "Installing ${missing[*]}" >&2
  $as_root apt-get update -qq >&2 || echo "apt-get update failed; using the old lists" >&2
  $as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 || exit 4
}

# configure FOLDER [CMAKE_ARGUMENT...]: a new folder joins its sources, which halves the first build.
configure() {
  local generator= join=
  [[ -f $1/CMakeCache.txt ]] || ! python3 -c 'list[int]' 2>/dev/null || join=-DSPHBENCH_JOIN_SOURCES=ON
  [[ -f $1/CMakeCache.txt ]] || ! command -v ninja >/dev/null || generator=-GNinja
  cmake -S "$root" -B "$1" $generator $join --log-level=WARNING -DCMAKE_BUILD_TYPE=Release \
    "${@:2}" >&2 || exit 4
}

# cores [ROOT]: how many jobs to run at once. A container sees all of its host's cores, and as many
# compilers would exhaust its memory, so the CPU quotas of its control groups count too.
cores() {
  local count controllers group folder quota period top=${1:-}
  count=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN 2>/dev/null || echo 1)
  while IFS=: read -r _ controllers group; do
    [[ -z $controllers || ,$controllers, == *,cpu,* ]] || continue
    while :; do
      folder=$top/sys/fs/cgroup/$controllers$group
      read -r quota period <<<"$(cat "$folder"/cpu.{max,cfs_quota_us,cfs_period_us} 2>/dev/null | tr '\n' ' ')"
      if [[ $quota == [1-9]* && $period == [1-9]* ]] && ((quota / period < count)); then
        count=$((quota / period))
      fi
      [[ $group == */* ]] || break
      group=${group%/*}
    done
  done <<<"$(cat "$top/proc/self/cgroup" 2>/dev/null)"
  echo $((count > 0 ? count : 1))
}

# build FOLDER [TARGET]
build() {
  cmake --build "$1" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(cores)}" --target "${2:-all}" >&2 || exit 4
}
