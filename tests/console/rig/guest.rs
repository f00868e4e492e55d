//! A running guest: its shell, its input devices and its screen.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use nix::sys::{prctl, signal::Signal};
use serde_json::{Value, json};
use tempfile::TempDir;

use super::boot::Kernel;
use super::keys::chord_of;
use crate::support::{Image, require, wait_until};

/// Only a guest that hangs takes this long to answer.
const ANSWER_PATIENCE: Duration = Duration::from_secs(240);
const WAV_HEADER_BYTES: usize = 44;
const TABLET_RANGE: f64 = 32767.0;

/// Screens are 1024x768 unless said otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hardware {
    /// It is card1. card0 is vgem, which has no outputs.
    Bochs,
    /// The same card, but its driver has yet to be loaded.
    NoDriver,
    /// Shows only what is flushed, as USB and SPI panels do.
    Virtio,
    /// Virtio with 1280x800, and a second output of the usual size that is unplugged and mounted upside down.
    TwoOutputs,
    Qxl,
    Cirrus,
    /// Virtio as card0. The screen is that of the boot card, whose driver has yet to be loaded.
    TwoCards,
    /// Virtio with 480x320.
    #[allow(dead_code, reason = "a benchmark uses it")]
    Panel,
    /// A framebuffer with this many bits a pixel, and no card.
    Vesa(u32),
}

pub struct Guest {
    pub hardware: Hardware,
    shell: Link,
    monitor: Link,
    qemu: Qemu,
}

struct Link(BufReader<UnixStream>);

struct Qemu {
    process: Child,
    folder: TempDir,
}

impl Guest {
    pub fn boot(hardware: Hardware) -> Self {
        Self::boot_with(hardware, "")
    }

    /// With logind, and the accounts of `prepare-systemd.sh`.
    pub fn boot_systemd(hardware: Hardware) -> Self {
        require("systemctl", "systemd");
        require("dbus-daemon", "dbus");
        Self::boot_with(hardware, "systemd.unit=rig.service")
    }

    fn boot_with(hardware: Hardware, parameters: &str) -> Self {
        let qemu = Qemu::start(hardware, parameters);
        let connect = |name| Link::connect(&qemu.folder.path().join(name));
        let (shell, monitor) = (connect("shell"), connect("monitor"));
        let mut guest = Self { hardware, shell, monitor, qemu };
        guest.monitor.read_line();
        guest.qmp("qmp_capabilities", json!({}));
        guest.read_answer();
        guest
    }

    /// Runs a line of shell as root, and returns its output if it succeeds.
    pub fn try_run(&mut self, job: &str) -> Result<String, String> {
        assert!(!job.contains('\n'), "a job is one line");
        self.shell.write_line(job);
        let (succeeded, output) = self.read_answer();
        if succeeded { Ok(output) } else { Err(output) }
    }

    #[track_caller]
    pub fn run(&mut self, job: &str) -> String {
        match self.try_run(job) {
            Ok(output) => output,
            Err(output) => panic!("`{job}` failed: {output}"),
        }
    }

    /// Runs `job` again and again until it succeeds.
    #[track_caller]
    pub fn wait_for(&mut self, job: &str) -> String {
        wait_until(&format!("`{job}`"), || self.try_run(job).ok())
    }

    /// The text of a file, once it has some.
    #[track_caller]
    pub fn wait_for_file(&mut self, path: &str) -> String {
        self.wait_for(&format!("[ -s {path} ] && cat {path}"))
    }

    pub fn load_module(&mut self, name: &str) {
        self.run(&format!("/usr/sbin/modprobe -d /kernel {name}"));
    }

    /// Waits until `rushlight ctl` prints `text`.
    #[track_caller]
    pub fn wait_for_ctl(&mut self, arguments: &str, text: &str) -> String {
        let job = format!("rushlight ctl {arguments}");
        wait_until(&format!("{text:?} from `{job}`"), || {
            self.try_run(&job).ok().filter(|it| it.contains(text))
        })
    }

    /// Starts `command` as the leader of a session on a VT, and brings that to the front.
    pub fn start_on_vt(&mut self, number: u16, command: &str) {
        let quoted = command.replace('\'', r"'\''");
        self.run(&format!("/usr/bin/openvt -f -s -c {number} -- /bin/sh -c '{quoted}'"));
    }

    #[track_caller]
    pub fn wait_for_vt(&mut self, number: u16) {
        self.wait_for(&format!("read vt </sys/class/tty/tty0/active; [ $vt = tty{number} ]"));
    }

    pub fn qmp(&mut self, command: &str, arguments: Value) {
        self.monitor.write_line(&json!({"execute": command, "arguments": arguments}).to_string());
        loop {
            let reply: Value = serde_json::from_str(&self.monitor.read_line()).unwrap();
            assert!(reply.get("error").is_none(), "{command}: {reply}");
            if reply.get("return").is_some() {
                return;
            }
        }
    }

    /// Presses and releases a chord of QEMU's key names, such as "ctrl+alt+f1".
    pub fn press(&mut self, chord: &str) {
        let key = |name, down| json!({"type": "key", "data": {"down": down, "key": {"type": "qcode", "data": name}}});
        let presses = chord.split('+').map(|name| key(name, true));
        self.send_input(presses.chain(chord.rsplit('+').map(|name| key(name, false))).collect());
    }

    pub fn type_text(&mut self, text: &str) {
        text.chars().for_each(|character| self.press(&chord_of(character)));
    }

    /// Touches the tablet at these fractions of the screen.
    pub fn point_at(&mut self, x: f64, y: f64) {
        self.send_axes("abs", [x, y].map(|fraction| (fraction * TABLET_RANGE) as i32));
    }

    /// Needs a mouse to have been plugged in.
    pub fn move_mouse(&mut self, right: i32, down: i32) {
        self.send_axes("rel", [right, down]);
    }

    /// "left", "right", "wheel-up" and so on.
    pub fn click(&mut self, button: &str) {
        self.set_button(button, true);
        self.set_button(button, false);
    }

    pub fn set_button(&mut self, button: &str, down: bool) {
        self.send_input(vec![json!({"type": "btn", "data": {"button": button, "down": down}})]);
    }

    pub fn screenshot(&mut self) -> Image {
        self.screenshot_of(0)
    }

    pub fn screenshot_of(&mut self, output: u32) -> Image {
        let path = self.qemu.folder.path().join("screen.ppm");
        self.qmp("screendump", json!({"filename": path, "device": "card", "head": output}));
        Image::from_ppm(&fs::read(path).unwrap())
    }

    /// Whether the PC speaker has been heard since the boot.
    pub fn has_sounded(&self) -> bool {
        let recording = fs::read(self.qemu.folder.path().join("speaker.wav")).unwrap();
        recording.iter().skip(WAV_HEADER_BYTES).any(|&byte| byte != 0)
    }

    /// Keeps a picture of the screen under `target/tmp/console`, for people to look at.
    pub fn save_screenshot(&mut self, name: &str) {
        let name = format!("console/{:?}-{name}.png", self.hardware).replace(['(', ')'], "");
        self.screenshot().save(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
    }

    fn send_axes(&mut self, kind: &str, [x, y]: [i32; 2]) {
        let event = |axis, value| json!({"type": kind, "data": {"axis": axis, "value": value}});
        self.send_input(vec![event("x", x), event("y", y)]);
    }

    /// The queues on the way are short, so this waits until the terminal, if any, is asleep again.
    fn send_input(&mut self, events: Vec<Value>) {
        self.qmp("input-send-event", json!({"events": events}));
        let is_busy = "read _ _ state _ </proc/$pid/stat && [ $state = R -o $state = D ]";
        let _ =
            self.try_run(&format!("read pid </tmp/pid && while {is_busy}; do usleep 2000; done"));
    }

    fn read_answer(&mut self) -> (bool, String) {
        let mut output = String::new();
        loop {
            let line = self.shell.read_line();
            match line.split_once("@done ") {
                Some((rest, status)) => return (status.trim() == "0", output + rest),
                None => output += &line,
            }
        }
    }
}

impl Drop for Guest {
    fn drop(&mut self) {
        if !thread::panicking() {
            return;
        }
        let kernel_log = fs::read_to_string(self.qemu.folder.path().join("kernel.log"));
        eprintln!("the guest's kernel said: {}", kernel_log.unwrap_or_default());
        if matches!(self.qemu.process.try_wait(), Ok(None)) {
            self.save_screenshot("failure");
            let said = self.try_run(
                "find /tmp /run -maxdepth 1 -type f | xargs -r tail -v -n 9; journalctl -q -n 9 -o cat",
            );
            eprintln!("it left behind: {}", said.unwrap_or_else(|output| output));
        }
    }
}

impl Link {
    fn connect(path: &Path) -> Self {
        let stream = wait_until("QEMU's socket", || UnixStream::connect(path).ok());
        stream.set_read_timeout(Some(ANSWER_PATIENCE)).unwrap();
        Self(BufReader::new(stream))
    }

    fn write_line(&mut self, line: &str) {
        self.0.get_mut().write_all(format!("{line}\n").as_bytes()).unwrap();
    }

    fn read_line(&mut self) -> String {
        let mut line = Vec::new();
        let length = self.0.read_until(b'\n', &mut line).expect("an answer from the guest");
        assert!(length > 0, "QEMU has ended");
        String::from_utf8_lossy(&line).into_owned()
    }
}

impl Qemu {
    fn start(hardware: Hardware, parameters: &str) -> Self {
        require("qemu-system-x86_64", "qemu-system-x86");
        require("udevadm", "udev");
        require("openvt", "kbd");
        let (card, modules, video_mode): (_, &[&str], _) = match hardware {
            Hardware::Bochs => ("VGA,xres=1024,yres=768", &["vgem", "bochs"], "normal"),
            Hardware::NoDriver => ("VGA,xres=1024,yres=768", &[], "normal"),
            Hardware::Virtio => ("virtio-vga,xres=1024,yres=768", &["virtio_gpu"], "normal"),
            Hardware::Qxl => ("qxl-vga,xres=1024,yres=768", &["qxl"], "normal"),
            Hardware::Cirrus => ("cirrus-vga", &["cirrus"], "normal"),
            Hardware::TwoCards => ("VGA,xres=1024,yres=768", &["virtio_gpu"], "normal"),
            Hardware::Panel => ("virtio-vga,xres=480,yres=320", &["virtio_gpu"], "normal"),
            Hardware::TwoOutputs => (
                "virtio-vga,xres=1280,yres=800,max_outputs=2",
                &["virtio_gpu"],
                "normal video=Virtual-2:1024x768,panel_orientation=upside_down",
            ),
            Hardware::Vesa(8) => ("VGA", &[], "0x305"),
            Hardware::Vesa(16) => ("VGA", &[], "0x317"),
            Hardware::Vesa(24) => ("VGA", &[], "0x318"),
            Hardware::Vesa(32) => ("VGA", &[], "0x344"),
            Hardware::Vesa(bits) => panic!("there is no mode of {bits} bits"),
        };
        let kernel = Kernel::fetch();
        let folder = tempfile::tempdir().unwrap();
        kernel.build_initramfs(folder.path(), modules);

        let mut command = Command::new("qemu-system-x86_64");
        command.current_dir(&folder).stdin(Stdio::null());
        command.args("-nodefaults -display none -nic none -no-reboot -m 1536 -cpu max".split(' '));
        command.arg("-kernel").arg(kernel.image()).args(["-initrd", "initrd", "-append"]);
        command.arg(format!(
            "console=ttyS0 quiet panic=-1 mitigations=off vga={video_mode} {parameters}"
        ));
        command.args(["-device", &format!("{card},id=card"), "-device", "virtio-tablet-pci"]);
        if hardware == Hardware::TwoCards {
            command.args(["-device", "virtio-gpu-pci"]);
        }
        command.args(["-audiodev", "wav,id=speaker,path=speaker.wav"]);
        command.args(["-machine", "pcspk-audiodev=speaker"]);
        let binaries = Path::new(env!("CARGO_BIN_EXE_rushlight")).parent().unwrap();
        for (tag, path) in
            [("usr", Path::new("/usr")), ("share", binaries), ("kernel", &kernel.root)]
        {
            let access = "security_model=none,readonly=on,multidevs=remap";
            command.arg("-virtfs");
            command.arg(format!("local,path={},mount_tag={tag},{access}", path.display()));
        }
        command.args(["-serial", "file:kernel.log", "-serial", "unix:shell,server=on,wait=off"]);
        command.args(["-qmp", "unix:monitor,server=on,wait=off"]);
        // SAFETY: prctl is a plain system call. With it, a test that is killed leaves no guest.
        unsafe { command.pre_exec(|| Ok(prctl::set_pdeathsig(Signal::SIGKILL)?)) };
        Self { process: command.spawn().unwrap(), folder }
    }
}

impl Drop for Qemu {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
