# shellcheck shell=sh
# The functions that run a generator on another host. The arranger appends the calls.
root=$(mktemp -d) || exit 1
pid=
trap '[ -z "$pid" ] || kill -s KILL -- "-$pid" 2>/dev/null; rm -rf "$root"' EXIT
trap 'exit 143' HUP INT TERM
export ANIMA_INPUT_ROOT="$root/files"

# receive PATH SIZE: stores the next SIZE bytes of the input as the copy of PATH.
receive() {
  mkdir -p "$ANIMA_INPUT_ROOT${1%/*}" && head -c "$2" >"$ANIMA_INPUT_ROOT$1" || exit 1
  chmod u+x "$ANIMA_INPUT_ROOT$1"
}

enter() {
  mkdir -p "$ANIMA_INPUT_ROOT$1" && cd "$ANIMA_INPUT_ROOT$1" || exit 1
}

# run FOLDER PROGRAM ARGUMENT...: looks in FOLDER first, then along PATH.
run() {
  program=$1/$2
  [ -f "$program" ] || program=$2
  if ! command -v "$program" >/dev/null; then
    echo "the program '$2' is not found on $(uname -n), in $1 or along $PATH" >&2
    exit 127
  fi
  shift 2
  mkfifo "$root/control" || exit 1
  exec 3<&0
  setsid "$program" "$@" <"$root/control" 3<&- &
  pid=$!
  # A remote command outlives its ssh client, so the end of the input has to end it.
  {
    cat >"$root/control"
    cat
    kill -s TERM -- "-$pid" && sleep 1 && kill -s KILL -- "-$pid"
  } <&3 >/dev/null 2>&1 &
  wait "$pid"
}
