# shellcheck shell=sh
# The functions that run a generator on another host. The arranger appends the calls.
# It has set these two: a folder that holds this script and then the files, and where they begin.
: "${root:?}" "${script_size:?}"
names_version=
pid=
guard=
trap 'kill -KILL ${pid:+"-$pid"} $guard 2>/dev/null; rm -rf "$root"' EXIT
trap 'exit 143' HUP INT TERM
export ANIMA_INPUT_ROOT="$root/files"

# unpack PATH OFFSET SIZE: stores those bytes of the files as the copy of PATH.
unpack() {
  mkdir -p "$ANIMA_INPUT_ROOT${1%/*}" || exit 1
  tail -c "+$((script_size + $2 + 1))" "$root/parcel" 2>/dev/null |
    head -c "$3" >"$ANIMA_INPUT_ROOT$1" || exit 1
  chmod u+x "$ANIMA_INPUT_ROOT$1"
}

enter() {
  rm "$root/parcel"
  mkdir -p "$ANIMA_INPUT_ROOT$1" && cd "$ANIMA_INPUT_ROOT$1" || exit 1
}

# sshd takes a quarter of an hour to give up on a cut link. So this sends an empty line now and then,
# and returns when the kernel has tried six times in a row without an answer.
wait_for_cut_link() {
  # shellcheck disable=SC2086 # The client's address and port, then ours.
  set -- $SSH_CONNECTION
  ends=$(printf ':%04X:%04X' "$4" "$2")
  until cat /proc/net/tcp /proc/net/tcp6 2>/dev/null | awk -v ends="$ends" '
    substr($2, length($2) - 4) substr($3, length($3) - 4) == ends &&
      ($7 "" >= "00000006" || $9 >= 6) { cut = 1 }
    END { exit !cut }' 2>/dev/null; do
    sleep 2 2>/dev/null
    echo >&2
  done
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
    kill -TERM "-$pid" && sleep 1 && kill -KILL "-$pid"
  } <&3 >/dev/null 2>&1 &
  if [ -n "${ANIMA_OVER_SSH:-}" ] && [ -n "${SSH_CONNECTION:-}" ]; then
    { wait_for_cut_link && kill -KILL "-$pid"; } >/dev/null 3<&- &
    guard=$!
  fi
  wait "$pid"
  status=$?
  case $names_version$status in
    yes1 | yes2) echo "the version there is $("$program" --version 2>&1 </dev/null | head -n 1)" >&2 ;;
  esac
  return "$status"
}
