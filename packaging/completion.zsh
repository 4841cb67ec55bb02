#compdef focal
# The commands and options are read from `focal --help`.

local -a choices
case $words[CURRENT-1] in
(--view) choices=(tree json xml text) ;;
(--date-order) choices=(dmy mdy) ;;
(--prefer) choices=(a b c) ;;
(--clearance) choices=({Public,Secret},{Tainted,Trusted}) ;;
(*)
    if [[ $PREFIX == -* ]]; then
        choices=($($words[1] --help | awk '/^  -/ { print $1 }'))
    elif ((CURRENT == 2)); then
        choices=($($words[1] --help | awk '/^  focal / && !seen[$2]++ { print $2 }'))
    elif ((CURRENT == 4)) && [[ $words[2] == run ]]; then
        choices=(get put create)
    else
        ((CURRENT == 3)) && [[ $words[2] == (run|edit|check) ]] &&
            choices=(bookmarks.fcl addresses.fcl calendars.fcl)
        _files
    fi
    ;;
esac
compadd -a choices
