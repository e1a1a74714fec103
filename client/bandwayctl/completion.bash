# Bash completion for bandwayctl, which works out the candidates itself.
_bandwayctl() {
  mapfile -t COMPREPLY < <("${1/#\~/$HOME}" __complete "${COMP_LINE:0:COMP_POINT}" "$2" 2>/dev/null)
  if [[ ${COMPREPLY[0]-} == "<files>" ]]; then
    COMPREPLY=()
    compopt -o default
  fi
}
complete -F _bandwayctl bandwayctl
