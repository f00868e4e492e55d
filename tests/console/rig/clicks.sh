#!/bin/sh
# Asks for mouse reports and writes them to /tmp/clicks until it is interrupted.
stty -icanon -echo
printf '\033[?1000h\033[?1006h'
exec cat >/tmp/clicks
