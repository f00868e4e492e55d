# shellcheck shell=sh
# For /etc/profile.d. In Rushlight on the console, this folder holds the scripts that hand the
# display to sway, startx and the like. /etc/profile has just taken it out of PATH.
if [ -n "${RUSHLIGHT_SOCKET-}" ] && [ -d "$RUSHLIGHT_SOCKET.bin" ]; then
    PATH=$RUSHLIGHT_SOCKET.bin:$PATH
fi
