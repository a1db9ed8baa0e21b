# shellcheck shell=sh
# Says what of AnimaLab works on this host. $1 is a folder to look in before PATH.
# $2 is "there" on another host, where only the generators have to work.
PATH=$1:$PATH
status=0
where=$2
fault() {
  case $where:$1 in
    there:anima | there:anima-run | there:anima-viewer | there:anima-arranger) ;;
    *) status=1 ;;
  esac
}
echo "Host $(uname -n), $(uname -sm), $(nproc) cores"
for name in anima anima-run anima-chaincode anima-nifs anima-collage anima-turmite anima-lsystem \
  anima-terrain anima-vehicle anima-viewer anima-arranger; do
  if ! place=$(command -v "$name"); then
    printf '%-16s not installed\n' "$name"
    case $name in anima-viewer | anima-arranger) ;; *) fault "$name" ;; esac
  elif version=$("$place" --version 2>&1); then
    printf '%-16s %s, in %s\n' "$name" "${version##* }" "${place%/*}"
  else
    printf '%-16s does not start: %s\n' "$name" "$version"
    fault "$name"
  fi
done
for name in ssh srun ffmpeg; do
  printf '%-16s %s\n' "$name" "$(command -v "$name" || echo not installed)"
done
if command -v anima-viewer >/dev/null && folder=$(mktemp -d); then
  # A viewer that is too old to name its renderer can still show that it has one.
  if anima-viewer --help | grep -q -e --renderer; then
    set -- --renderer
  else
    set -- --headless --private -W 8 -H 8 --screenshot p.png
  fi
  if named=$(cd "$folder" && anima-viewer "$@" 2>errors); then
    [ "$1" = --renderer ] || named=
    echo "OpenGL           works${named:+: $named}"
  else
    echo "OpenGL           fails: $(cat "$folder/errors")"
    fault anima-viewer
  fi
  rm -rf "$folder"
fi
exit "$status"
