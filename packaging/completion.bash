# shellcheck shell=bash
# Completes the options that a program's --help names, the commands of anima, and otherwise files.
_animalab() {
  local words=
  if [[ $2 == -* ]]; then
    words=$("$1" --help 2>/dev/null | grep -oE -- '--[a-z][a-z-]+')
  elif [[ ${1##*/} == anima && $COMP_CWORD -eq 1 ]]; then
    words="viewer arranger run chaincode nifs collage turmite lsystem terrain vehicle"
    words+=" render print stats convert send doctor discover pair"
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}
complete -o default -F _animalab "${BASH_SOURCE[0]##*/}"
