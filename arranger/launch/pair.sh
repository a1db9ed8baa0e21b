# shellcheck shell=sh
# Prints the token that a viewer on this host would use, and makes one if there is none.
file=${XDG_CONFIG_HOME:-$HOME/.config}/animalab/token
token=${ANIMA_TOKEN:-}
if [ -z "$token" ]; then
  if [ ! -s "$file" ]; then
    umask 077
    mkdir -p "${file%/*}" && od -An -N16 -tx1 /dev/urandom | tr -d ' ' >"$file.$$" &&
      mv "$file.$$" "$file" || exit 1
  fi
  read -r token _ <"$file"
fi
printf 'anima token: %s\n' "$token"
