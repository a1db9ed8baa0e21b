# shellcheck shell=bash
# The Debian packages that each job needs, and the function that installs the missing ones.
# Of "a|b", the first that the system offers is taken.

# shellcheck disable=SC2034 # The scripts that source this file read the lists.
build_packages=(
  g++ cmake ninja-build ccache pkg-config mold antlr4 libantlr4-runtime-dev
  'libboost1.81-dev|libboost-dev' 'libboost-filesystem1.81-dev|libboost-filesystem-dev'
  libeigen3-dev libfmt-dev libcli11-dev libmeshoptimizer-dev libavahi-client-dev libembree-dev
  nlohmann-json3-dev libstb-dev libpng-dev zlib1g-dev libpugixml-dev libtinygltf-dev libopenvdb-dev
  libimgui-dev libepoxy-dev libegl-dev libegl-mesa0 libgl1-mesa-dri
  libglx-mesa0 libglfw3-dev qt6-base-dev qt6-qpa-plugins fonts-dejavu-core openssh-client
  ffmpeg 'libcatch2-dev|catch2' python3
)
test_packages=(
  python3-pytest python3-pil python3-numpy xvfb xauth xdotool x11-apps imagemagick
  openssh-server iproute2 procps assimp-utils povray view3dscene structure-synth time
  default-jdk-headless slurmctld slurmd slurm-client munge git help2man dpkg-dev file
  python3-venv python3-pip python3-setuptools python3-wheel locales x11-xserver-utils
  blender prusa-slicer librsvg2-bin avahi-daemon dbus tcsh busybox
)
sanitizer_packages=(clang-19 libclang-rt-19-dev llvm-19)
lint_packages=(clang-format clang-tidy-19 shellcheck flake8 mypy)
bench_packages=(contextfree)

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

apt_get() {
  as_root env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300 "$@"
}

# Debian ships the window back ends of Dear ImGui as documentation, which slim images leave out.
restore_imgui_backends() {
  local folder=/usr/share/doc/libimgui-dev
  is_installed libimgui-dev && [ ! -d "$folder/examples/backends" ] || return 0
  apt_get update
  apt_get install -y --reinstall -o "Dpkg::Options::=--path-include=$folder/*" libimgui-dev
}

is_installed() {
  [ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]
}

is_offered() {
  [[ $(LC_ALL=C apt-cache policy "$1" 2>/dev/null) =~ Candidate:\ [0-9] ]]
}

# first_that TEST 'a|b' prints the first of the names that passes the test, or fails.
first_that() {
  local name
  for name in ${2//|/ }; do
    "$1" "$name" && echo "$name" && return
  done
  return 1
}

# is_satisfied 'a|b': Debian 12 may have libboost-dev installed, which is too old there.
is_satisfied() {
  local installed
  installed=$(first_that is_installed "$1") || return
  [ "$installed" = "${1%%|*}" ] || [ "$installed" = "$(first_that is_offered "$1" || echo "$installed")" ]
}

install_missing() {
  local missing=() chosen=() lacking=() choices name
  if ! command -v apt-get >/dev/null; then
    echo "This system has no apt, so install its versions of these yourself: $*" >&2
    return
  fi
  for choices in "$@"; do
    is_satisfied "$choices" || missing+=("$choices")
  done
  if [ "${#missing[@]}" -gt 0 ]; then
    apt_get update
    for choices in "${missing[@]}"; do
      if name=$(first_that is_offered "$choices"); then chosen+=("$name"); else lacking+=("$choices"); fi
    done
    if [ "${#lacking[@]}" -gt 0 ]; then
      echo "This system does not offer ${lacking[*]}. What needs them will fail." >&2
    fi
    echo "Installing: ${chosen[*]}" >&2
    apt_get install -y --no-install-recommends "${chosen[@]}"
  fi
  restore_imgui_backends
}

# The Khronos validator is no Debian package. The tests look for it in build/tools.
install_gltf_validator() {
  [ -d build/tools/node_modules/gltf-validator ] && return
  command -v npm >/dev/null || install_missing nodejs npm
  npm install --silent --no-audit --no-fund --prefix build/tools gltf-validator@2.0.0-dev.3.10 ||
    echo "gltf-validator could not be installed, so its test is skipped." >&2
}
