# shellcheck shell=bash
# What the scripts share. Sourcing it goes to the top of the project.

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit 1
# shellcheck source=scripts/lib/packages.sh
source scripts/lib/packages.sh

# One for each core, as long as each has the 2 GB that a large unit takes.
compiler_count() {
  local cores fitting
  cores=$(nproc)
  fitting=$(awk '/^MemTotal:/ { print int($2 / 2000000) }' /proc/meminfo)
  echo $((fitting < 1 ? 1 : fitting < cores ? fitting : cores))
}

# build TARGET...: its messages go to standard error.
build() {
  cmake --preset default >&2 # Every time, to find what has been installed since.
  cmake --build build --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(compiler_count)}" --target "$@" >&2
}
