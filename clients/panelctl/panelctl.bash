# shellcheck shell=bash
# Completion for panelctl, which lists the candidates itself.

_panelctl() {
    local word=${COMP_WORDS[COMP_CWORD]} program=${COMP_WORDS[0]} candidate
    COMPREPLY=()
    case ${COMP_WORDS[COMP_CWORD - 1]} in
    --socket | --timeout | --display) return ;;
    esac
    # Options wait for their dash, so that file names are offered where nothing else is.
    while IFS= read -r candidate; do
        if [[ $candidate == "$word"* && ($candidate != -* || $word == -*) ]]; then
            COMPREPLY+=("$candidate")
        fi
    done < <("$program" --complete "${COMP_WORDS[@]:1:COMP_CWORD-1}" 2>/dev/null)
}

complete -o default -F _panelctl panelctl
