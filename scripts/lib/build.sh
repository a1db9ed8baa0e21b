# shellcheck shell=bash
# What the scripts share. Sourcing it goes to the top of the project.

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit 1
# shellcheck source=scripts/lib/packages.sh
source scripts/lib/packages.sh

# build TARGET...: its messages go to standard error.
build() {
  [ -f build/build.ninja ] || cmake --preset default >&2
  cmake --build build --target "$@" >&2
}
