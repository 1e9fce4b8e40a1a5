# shellcheck shell=bash
# What every shell tool begins with. A tool sources this from the project's folder.

say() { echo "${0##*/}: $*" >&2; }
fail() { say "$*" && exit 1; }
has() { command -v "$1" >/dev/null; }

# choose "NAME..." [ARGUMENT...] sets `chosen` to the arguments, or without any to all the names.
choose() {
    local names argument
    read -ra names <<<"$1"
    chosen=("${@:2}")
    ((${#chosen[@]})) || chosen=("${names[@]}")
    for argument in "${chosen[@]}"; do
        if [[ $argument == *" "* || " $1 " != *" $argument "* ]]; then
            echo "usage: tools/${0##*/}$(printf ' [%s]' "${names[@]}")" >&2 && exit 2
        fi
    done
}
