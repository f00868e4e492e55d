#!/busybox sh
# The least /etc that systemd, logind and login need. Every password is "secret".
export PATH=/usr/sbin:/usr/bin
mount -t tmpfs -o mode=755 local /usr/local/bin
ln -s /share/rushlight /rig/card /usr/local/bin
mkdir -p /etc/pam.d /etc/security /etc/polkit-1/rules.d /etc/X11 /var/log /home/user/.config/rushlight
ln -s /run /var/run
touch /var/log/wtmp /var/log/btmp

cat >/etc/passwd <<END
root:x:0:0::/tmp:/bin/bash
user:x:1000:1000::/home/user:/bin/bash
visitor:x:1001:1001::/:/bin/rbash
kiosk:*:1002:1002::/:/usr/sbin/nologin
messagebus:*:100:100::/:/usr/sbin/nologin
polkitd:*:101:101::/:/usr/sbin/nologin
END
hash=$(perl -e 'print crypt("secret", q($1$salt))')
printf "%s:$hash:20000::::::\n" root user visitor >/etc/shadow
chown "0:$(stat -c %g /usr/sbin/unix_chkpwd)" /etc/shadow
chmod 640 /etc/shadow
printf '%s\n' tty::5: cdrom::24: visitor::1001: kiosk::1002: messagebus::100: polkitd::101: >>/etc/group
printf '%s\n' /bin/bash /bin/rbash >/etc/shells
printf '%s\n' 'TTYGROUP tty' 'ENV_PATH /usr/local/bin:/usr/bin' >/etc/login.defs
echo 'auth required pam_unix.so nodelay' >/etc/pam.d/common-auth
cp /rig/pam /etc/pam.d/rushlight
cat >/etc/pam.d/login <<END
auth requisite pam_nologin.so
auth include common-auth
auth optional pam_group.so
account required pam_unix.so
session required pam_env.so
session required pam_loginuid.so
session required pam_systemd.so
END
echo 'login;tty*;*;Al0000-2400;cdrom' >/etc/security/group.conf
echo 'FROM_PAM DEFAULT=yes' >/etc/security/pam_env.conf
touch /etc/environment

# As Debian's does, the profile sets PATH anew. `ask` runs what the test has left for it.
cat >/etc/profile <<'END'
PATH=/usr/local/bin:/usr/bin
. /rig/rushlight.sh
ask() { . /tmp/question >/tmp/saying; card; mv /tmp/saying /tmp/said; }
END
cat >/home/user/.profile <<'END'
[ -e ~/early ] || { rushlight launch true; echo $? >~/early; }
card
END
touch /home/user/.hushlogin
chown -R 1000:1000 /home/user
# Mesa takes a minute to load under emulation.
cat >/etc/X11/xorg.conf <<END
Section "Device"
    Identifier "card"
    Option "AccelMethod" "none"
EndSection
Section "Module"
    Disable "glx"
EndSection
END
/rig/card >/etc/issue
echo 0123456789abcdef0123456789abcdef >/etc/machine-id
mkdir /etc/rushlight
printf '%s\n' 'window.margin = 0' 'colors.background = "#102030"' >/etc/rushlight/config.toml

cd /etc/systemd/system
mkdir rushlight@.service.d
printf '[Service]\nEnvironment=FROM_UNIT=private\n' >rushlight@.service.d/secret.conf
cat >rig.service <<END
[Unit]
Wants=dbus.service systemd-logind.service
After=systemd-logind.service
[Service]
ExecStartPre=touch /run/utmp
ExecStart=/rig/jobs
END
# These only take time.
for unit in ldconfig systemd-hwdb-update systemd-journal-catalog-update systemd-sysusers \
    systemd-firstboot systemd-binfmt systemd-tmpfiles-setup systemd-random-seed user@ autovt@; do
    ln -s /dev/null $unit.service
done
