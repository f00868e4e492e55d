# shellcheck shell=bash disable=SC1090,SC1091
# Rushlight has bash read this in place of the user's startup files. It reads those as bash would,
# and then reports prompts and commands (OSC 133) and the directory (OSC 7).

# These come before the user's files, so that no alias of theirs is expanded in them.
__rushlight_end() {
    local code=$?
    builtin printf '\e]133;D;%d\a' "$code"
    return "$code"
}

__rushlight_prompt() {
    __rushlight_end
    local code=$? input='\[\e]133;B\a\]' output='\e]133;C\a'
    builtin printf '\e]133;L\a\e]133;A;redraw=last\a'
    if [[ $PWD != *[[:cntrl:]]* ]]; then
        builtin printf '\e]7;file://%s%s\a' "${HOSTNAME-}" "${PWD//\%/%25}"
    fi
    # Prompts such as starship set these anew each time. Other shells would print the mark of an
    # exported prompt as text.
    if [[ ${PS1+${PS1@a}} == *x* ]]; then
        PS1=${PS1//"$input"/}
    elif [[ ${PS1-} != *"$input" ]]; then
        PS1=${PS1-}
        PS1=${PS1//"$input"/}$input
    fi
    [[ ${PS0-} == *"$output"* ]] || PS0=${PS0-}$output
    return "$code"
}

# shellcheck disable=SC2016,SC2034,SC2128,SC2178,SC2179
__rushlight_start() {
    ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 501)) || return 0
    case ${PROMPT_COMMAND+${PROMPT_COMMAND@a}} in
    *r*) ;;
    x)
        # A list cannot be exported. In a child shell, these two lines only pass the exit code on.
        __rushlight_before=__rushlight_end __rushlight_after=__rushlight_prompt
        PROMPT_COMMAND='${__rushlight_before-eval (exit $?)}'$'\n'$PROMPT_COMMAND$'\n''${__rushlight_after-}'
        ;;
    *)
        # Each command of the list starts with the exit code of the user's command.
        PROMPT_COMMAND[0]=${PROMPT_COMMAND-}
        PROMPT_COMMAND+=(__rushlight_prompt)
        ;;
    esac
}

if shopt -q login_shell; then
    # POSIX mode was only the way to get here, so all that it has changed is undone.
    set +o posix
    shopt -u inherit_errexit shift_verbose 2>/dev/null
    [[ $HISTFILE != ~/.sh_history ]] || HISTFILE=~/.bash_history
    if [[ -n ${RUSHLIGHT_ENV+set} ]]; then ENV=$RUSHLIGHT_ENV; else unset ENV; fi
    unset RUSHLIGHT_ENV

    [[ ! -r /etc/profile ]] || . /etc/profile
    if [[ -r ~/.bash_profile ]]; then
        . ~/.bash_profile
    elif [[ -r ~/.bash_login ]]; then
        . ~/.bash_login
    elif [[ -r ~/.profile ]]; then
        . ~/.profile
    fi
elif [[ -r ~/.bashrc ]]; then
    . ~/.bashrc
fi

__rushlight_start
