#!/busybox sh
# The guest's first process. It mounts the host's /usr and then runs one job a line from ttyS1.
/busybox mount -t proc proc /proc
/busybox mount -t sysfs sys /sys
/busybox mount -t devtmpfs dev /dev
/busybox mkdir /dev/pts /dev/shm
/busybox mount -t devpts pts /dev/pts
for module in /modules/*; do /busybox insmod "$module"; done
for tag in usr share; do
    /busybox mount -t 9p -o ro,trans=virtio,version=9p2000.L,msize=512000,cache=loose $tag /$tag
done
export PATH=/rig:/share:/usr/sbin:/usr/bin HOME=/tmp LANG=C.UTF-8 SHELL=/bin/sh TERM=linux
cd /tmp
/lib/systemd/systemd-udevd --daemon --resolve-names=never
udevadm trigger -c add -s input -s drm -s graphics
udevadm settle

exec 3<>/dev/ttyS1
/busybox stty raw -echo <&3
echo '@done 0' >&3
while read -r job <&3; do
    (eval "$job") </dev/null >&3 2>&3 3>&-
    echo "@done $?" >&3
done
