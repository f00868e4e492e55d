# Rushlight has zsh read this in place of the user's .zshenv. It gives ZDOTDIR back, so that zsh goes
# on with the user's own files, and reports prompts and commands (OSC 133) and the directory (OSC 7).
# The prompt itself is never changed.

if [[ -n ${RUSHLIGHT_ZDOTDIR+set} ]]; then
    ZDOTDIR=$RUSHLIGHT_ZDOTDIR
    unset RUSHLIGHT_ZDOTDIR
else
    unset ZDOTDIR
fi

# These write to the terminal itself, since an instant prompt captures standard output.
__rushlight_prompt() {
    local code=$?
    emulate -L zsh
    local marks=$'\e]133;D;'$code$'\a\e]133;A\a'
    [[ $PWD == *[[:cntrl:]]* ]] || marks+=$'\e]7;file://'$HOST${PWD//\%/%25}$'\a'
    print -rn -- $marks >$TTY
}

__rushlight_output() {
    emulate -L zsh
    # zsh prints this after output that lacks a line end, and it is no part of that output.
    local end=$'%{\e]133;D;%?\a%}'
    [[ $PROMPT_EOL_MARK == "$end"* ]] || typeset -g PROMPT_EOL_MARK=$end${PROMPT_EOL_MARK-%B%S%#%s%b}
    print -n '\e]133;C\a' >$TTY
}

# Hooks that the user's files add may print, as when a prompt is drawn anew, so ours goes last.
# Those files may also have replaced the whole list.
__rushlight_start() {
    emulate -L zsh
    preexec_functions+=(__rushlight_output)
    if (( ! $precmd_functions[(I)__rushlight_prompt] )); then
        precmd_functions=(__rushlight_prompt $precmd_functions)
        __rushlight_prompt
    fi
}

if [[ -o interactive ]]; then
    typeset -ga precmd_functions preexec_functions
    precmd_functions+=(__rushlight_prompt)
    # This runs just before the first prompt.
    sched +0 __rushlight_start
fi

[[ ! -r ${ZDOTDIR-~}/.zshenv ]] || source "${ZDOTDIR-$HOME}/.zshenv"
