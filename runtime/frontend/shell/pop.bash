# Completion for pop in Bash. The program itself knows its words: see `pop complete`.
# shellcheck shell=bash
_pop() {
  mapfile -t COMPREPLY < <("$1" complete "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
  # At the first word a file fits as well as a subcommand.
  if [ "$COMP_CWORD" -eq 1 ] && [ ${#COMPREPLY[@]} -gt 0 ]; then
    mapfile -t -O ${#COMPREPLY[@]} COMPREPLY < <(compgen -f -- "$2")
    compopt -o filenames 2>/dev/null
  fi
  return 0
}
complete -o default -F _pop pop
