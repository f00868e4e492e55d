//! The guest's kernel and initramfs.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, iter};

use crate::support::require;

/// `TEST_KERNEL` names another, such as `linux-image-6.12-amd64`.
const USUAL_KERNELS: &str = "linux-image-amd64 linux-image-generic";
const MODULES: [&str; 7] =
    ["autofs4", "virtio_pci", "9pnet_virtio", "9p", "evdev", "virtio_input", "pcspkr"];

const FILES: [(&str, &str); 15] = [
    ("init", include_str!("init.sh")),
    ("rig/jobs", include_str!("jobs.sh")),
    ("rig/prepare-systemd", include_str!("prepare-systemd.sh")),
    ("rig/touchscreen", include_str!("touchscreen.pl")),
    ("rig/pen", include_str!("pen.pl")),
    ("etc/systemd/system/rushlight@.service", include_str!("../../../dist/rushlight@.service")),
    (
        "etc/systemd/system/rushlight-kiosk.service",
        include_str!("../../../dist/rushlight-kiosk.service"),
    ),
    ("rig/rushlight.sh", include_str!("../../../dist/rushlight.sh")),
    ("rig/pam", include_str!("../../../dist/debian/pam")),
    ("rig/card", include_str!("card.sh")),
    ("rig/clicks", include_str!("clicks.sh")),
    ("rig/vt-state", include_str!("vt-state.pl")),
    ("rig/palette", include_str!("palette.pl")),
    ("etc/passwd", "root::0:0::/tmp:/bin/sh\nuser::1000:1000::/tmp:/bin/sh\n"),
    ("etc/group", "root::0:\nvideo::44:\ninput::104:\nuser::1000:\n"),
];

/// The distribution's kernel package, unpacked into the user's cache and never installed.
pub struct Kernel {
    pub root: PathBuf,
    version: String,
}

impl Kernel {
    pub fn fetch() -> Self {
        require("kmod", "kmod");
        let home = || Path::new(&env::var_os("HOME").expect("HOME is not set")).join(".cache");
        let cache = env::var_os("XDG_CACHE_HOME").map_or_else(home, PathBuf::from);
        let cache = cache.join("rushlight-tests");
        fs::create_dir_all(&cache).unwrap();
        let lock = File::create(cache.join("kernel.lock")).unwrap();
        lock.lock().unwrap();

        let package = env::var("TEST_KERNEL").ok();
        let root = cache.join(package.as_deref().unwrap_or("kernel"));
        if !root.exists() {
            let staging = tempfile::tempdir_in(&cache).unwrap();
            unpack_kernel(staging.path(), package.as_deref().unwrap_or(USUAL_KERNELS));
            fs::rename(staging.keep(), &root).unwrap();
        }
        let modules = fs::read_dir(root.join("lib/modules")).unwrap().next().unwrap().unwrap();
        Self { version: modules.file_name().into_string().unwrap(), root }
    }

    pub fn image(&self) -> PathBuf {
        self.root.join(format!("boot/vmlinuz-{}", self.version))
    }

    /// Writes `folder/initrd`, which loads `graphics_modules` in their order.
    pub fn build_initramfs(&self, folder: &Path, graphics_modules: &[&str]) {
        require("cpio", "cpio");
        require("busybox", "busybox-static");
        let tree = folder.join("initramfs");
        for name in "proc sys dev usr share kernel run tmp rig modules etc/systemd/system var/cache"
            .split(' ')
        {
            fs::create_dir_all(tree.join(name)).unwrap();
        }
        fs::set_permissions(tree.join("tmp"), Permissions::from_mode(0o1777)).unwrap();
        for name in ["bin", "sbin", "lib", "lib64"] {
            symlink(format!("usr/{name}"), tree.join(name)).unwrap();
        }
        for (name, text) in FILES {
            fs::write(tree.join(name), text).unwrap();
            fs::set_permissions(tree.join(name), Permissions::from_mode(0o755)).unwrap();
        }
        let busybox = "cp $(command -v busybox) . && ! ldd busybox >/dev/null 2>&1";
        shell(&tree, &format!("{busybox} || {{ echo install busybox-static >&2; false; }}"));
        for name in [
            "etc/anthy",
            "etc/fonts",
            "etc/alternatives",
            "etc/ld.so.cache",
            "var/cache/fontconfig",
        ] {
            shell(&tree, &format!("[ ! -e /{name} ] || cp -a /{name} {name}"));
        }
        for (order, module) in self.load_order(graphics_modules).iter().enumerate() {
            let unpack = match module.rsplit('.').next() {
                Some("xz") => "xz -dc",
                Some("zst") => "zstd -dc",
                _ => "cat",
            };
            shell(&tree, &format!("{unpack} '{module}' > modules/{order:02}.ko"));
        }
        shell(&tree, "find . | cpio -o -H newc -R 0:0 --quiet > ../initrd");
    }

    fn load_order(&self, graphics_modules: &[&str]) -> Vec<String> {
        let (version, names) = (&self.version, [&MODULES, graphics_modules].concat().join(" "));
        let command = format!("modprobe -C /dev/null -d \"$PWD\" -S {version} -a -D {names}");
        let mut order = Vec::new();
        for line in shell(&self.root, &command).lines() {
            let path = line.strip_prefix("insmod ").map(|path| path.trim().to_owned());
            order.extend(path.filter(|path| !order.contains(path)));
        }
        order
    }
}

/// Debian has one package. Ubuntu has the image and two of modules, all named for the version.
fn unpack_kernel(root: &Path, metapackages: &str) {
    let listing = shell(root, &format!("apt-cache depends {metapackages} || true"));
    let names = listing.lines().filter_map(|line| line.trim().strip_prefix("Depends: "));
    let version = names.filter_map(|name| name.strip_prefix("linux-image-")).next();
    let version = version.expect("apt knows no kernel package: run apt-get update");
    let modules = ["linux-modules", "linux-modules-extra"].map(|name| format!("{name}-{version}"));
    let known = |name: &String| !shell(root, &format!("apt-cache show {name} || true")).is_empty();
    let modules = modules.into_iter().filter(known);
    for package in iter::once(format!("linux-image-{version}")).chain(modules) {
        shell(root, &format!("apt-get download -qq {package} && dpkg-deb -x *.deb . && rm *.deb"));
    }
    shell(root, &format!("[ -e lib ] || ln -s usr/lib lib; depmod -b \"$PWD\" {version}"));
}

#[track_caller]
fn shell(folder: &Path, script: &str) -> String {
    let mut command = Command::new("sh");
    command.arg("-c").arg(format!("PATH=$PATH:/usr/sbin:/sbin; {script}"));
    let output = command.current_dir(folder).env("LC_ALL", "C").output().unwrap();
    assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
