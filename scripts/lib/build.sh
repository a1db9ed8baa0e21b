# shellcheck shell=bash
# What the scripts share. Sourcing it goes to the top of the project.

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit 1
# shellcheck source=scripts/lib/packages.sh
source scripts/lib/packages.sh

# build TARGET...: its messages go to standard error.
build() {
  cmake --preset default >&2 # Every time, to find what has been installed since.
  cmake --build build --target "$@" >&2
}
