#!/busybox sh
# The least /etc that systemd, logind and login need. Every password is "secret".
export PATH=/usr/sbin:/usr/bin
mount -t tmpfs -o mode=755 local /usr/local/bin
ln -s /share/rushlight /rig/card /usr/local/bin
mkdir -p /etc/pam.d /etc/polkit-1/rules.d /home/user /var/log
ln -s /run /var/run
chown 1000:1000 /home/user

hash=$(perl -e 'print crypt("secret", q($1$salt))')
cat >/etc/passwd <<END
root:$hash:0:0::/tmp:/bin/bash
user:$hash:1000:1000::/home/user:/bin/bash
visitor:$hash:1001:1001::/:/bin/rbash
kiosk:*:1002:1002::/:/usr/sbin/nologin
messagebus:*:100:100::/:/usr/sbin/nologin
polkitd:*:101:101::/:/usr/sbin/nologin
END
printf '%s\n' tty::5: visitor::1001: kiosk::1002: messagebus::100: polkitd::101: >>/etc/group
printf '%s\n' /bin/bash /bin/rbash >/etc/shells
printf '%s\n' 'TTYGROUP tty' 'ENV_PATH /usr/local/bin:/usr/bin' >/etc/login.defs
printf '%s\n' 'auth required pam_unix.so' 'account required pam_permit.so' \
    'session required pam_loginuid.so' 'session required pam_systemd.so' >/etc/pam.d/login
/rig/card >/etc/issue
echo 0123456789abcdef0123456789abcdef >/etc/machine-id
mkdir /etc/rushlight
printf '%s\n' 'window.margin = 0' 'colors.background = "#102030"' >/etc/rushlight/config.toml

cd /etc/systemd/system
cat >rig.service <<END
[Unit]
Wants=dbus.service systemd-logind.service
After=systemd-logind.service
[Service]
ExecStart=/rig/jobs
END
# These only take time.
for unit in ldconfig systemd-hwdb-update systemd-journal-catalog-update systemd-sysusers \
    systemd-firstboot systemd-binfmt systemd-tmpfiles-setup systemd-random-seed user@ autovt@; do
    ln -s /dev/null $unit.service
done
