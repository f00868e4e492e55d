#!/busybox sh
# The guest's first process. It mounts the host's /usr, and then serves jobs or starts systemd.
/busybox mount -t proc proc /proc
/busybox mount -t sysfs sys /sys
/busybox mount -t devtmpfs dev /dev
/busybox mkdir /dev/pts /dev/shm
/busybox mount -t devpts pts /dev/pts
for module in /modules/*; do /busybox insmod "$module"; done
for tag in usr share kernel; do
    /busybox mount -t 9p -o ro,trans=virtio,version=9p2000.L,msize=512000,cache=loose $tag /$tag
done
if /busybox grep -q systemd.unit= /proc/cmdline; then
    /rig/prepare-systemd
    exec /lib/systemd/systemd
fi
/lib/systemd/systemd-udevd --daemon --resolve-names=never
/usr/bin/udevadm trigger -c add -s input -s drm -s graphics
# Not by exec: orphans would be its children, and busybox's read drops half a line when one ends.
/rig/jobs &
wait
