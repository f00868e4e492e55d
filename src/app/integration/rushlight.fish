# Rushlight has fish read this after the user's own files. It reports prompts and commands (OSC 133)
# and the directory (OSC 7). The prompt itself is never changed.

set --erase RUSHLIGHT_FISH

function __rushlight_directory --on-event fish_prompt
    printf '\e]7;file://%s%s\a' $hostname (string escape --style=url -- $PWD)
end

# From version 4 on, fish sends the marks by itself.
if string match --quiet '3.*' $version
    function __rushlight_prompt --on-event fish_prompt --on-event fish_cancel
        printf '\e]133;A\a'
    end
    function __rushlight_output --on-event fish_preexec
        printf '\e]133;C\a'
    end
    function __rushlight_end --on-event fish_postexec
        printf '\e]133;D;%d\a' $status
    end
end
