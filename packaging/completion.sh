# shellcheck shell=bash
# Completion for bash. The commands and options are read from `focal --help`.

_focal() {
    local word=${COMP_WORDS[COMP_CWORD]} choices=""
    case ${COMP_WORDS[COMP_CWORD - 1]} in
    --view) choices="tree json xml text" ;;
    --date-order) choices="dmy mdy" ;;
    --prefer) choices="a b c" ;;
    --clearance) choices="Public,Tainted Public,Trusted Secret,Tainted Secret,Trusted" ;;
    *)
        if [[ $word == -* ]]; then
            choices=$("$1" --help | awk '/^  -/ { print $1 }')
        elif ((COMP_CWORD == 1)); then
            choices=$("$1" --help | awk '/^  focal / && !seen[$2]++ { print $2 }')
        elif ((COMP_CWORD == 2)) && [[ ${COMP_WORDS[1]} =~ ^(run|edit|check)$ ]]; then
            choices="bookmarks.fcl addresses.fcl calendars.fcl"
            mapfile -t COMPREPLY < <(compgen -f -- "$word")
        elif ((COMP_CWORD == 3)) && [[ ${COMP_WORDS[1]} == run ]]; then
            choices="get put create"
        fi
        ;;
    esac
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -o filenames -F _focal focal
