# Completion for pop in fish. The program itself knows its words: see `pop complete`.
function __pop_words
    set -l words (commandline -opc)
    set -l current (commandline -ct)
    set -l program $words[1]
    set -e words[1]
    $program complete $words "$current" 2>/dev/null
end
complete -c pop -a '(__pop_words)'
