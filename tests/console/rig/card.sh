#!/busybox sh
# Clears the screen and puts a red, a green and a blue bar of 8 cells at its top left.
printf '\033[H\033[2J'
printf '\033[48;2;%sm        ' '255;0;0' '0;255;0' '0;0;255'
printf '\033[m\n'
