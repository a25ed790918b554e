#compdef pop
# Completion for pop in Zsh. The program itself knows its words: see `pop complete`.
local -a found
found=(${(f)"$(${words[1]} complete "${(@)words[2,CURRENT]}" 2>/dev/null)"})
compadd -a found
if (( CURRENT == 2 || ${#found} == 0 )); then
  _files
fi
