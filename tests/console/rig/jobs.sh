#!/busybox sh
# Runs one job a line from ttyS1.
export PATH=/rig:/share:/usr/sbin:/usr/bin HOME=/tmp LANG=C.UTF-8 SHELL=/bin/sh TERM=linux
export SYSTEMD_PAGER=cat SYSTEMD_COLORS=0
cd /tmp
udevadm settle

exec 3<>/dev/ttyS1
/busybox stty raw -echo <&3
echo '@done 0' >&3
while read -r job <&3; do
    (eval "$job") </dev/null >&3 2>&3 3>&-
    echo "@done $?" >&3
done
