//! A bus of our own, and the input method that runs on it.

use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command};
use std::thread;
use std::time::{Duration, Instant};

use nix::sys::prctl::set_pdeathsig;
use nix::sys::signal::{Signal, killpg};
use nix::unistd::{Pid, geteuid};
use tempfile::TempDir;
use zbus::blocking::{Connection, connection};

use super::worker::Outcome;
use crate::app::control::address::own_folder;
use crate::pty::detached_command;

/// An engine may have large dictionaries to load, from a slow card.
const START_PATIENCE: Duration = Duration::from_secs(60);
const POLL_INTERVAL: Duration = Duration::from_millis(25);

/// They end when this is dropped, or when the thread that has started them does.
pub(super) struct Daemons {
    running: Vec<(&'static str, Child)>,
    /// Only our user can enter it.
    folder: TempDir,
}

/// Keys are secrets, so a bus that another user runs is refused.
pub(super) fn connect(builder: connection::Builder<'_>) -> Option<Connection> {
    let connection = builder.method_timeout(START_PATIENCE).build().ok()?;
    let peer = zbus::block_on(connection.inner().peer_creds()).ok()?.unix_user_id()?;
    (peer == geteuid().as_raw()).then_some(connection)
}

pub(super) fn connect_to(address: &str) -> Option<Connection> {
    connect(connection::Builder::address(address).ok()?)
}

impl Daemons {
    pub(super) fn new() -> Outcome<Self> {
        Ok(Self { running: Vec::new(), folder: TempDir::with_prefix_in("input-", own_folder()?)? })
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The address of a socket in our folder.
    pub(super) fn address(&self, name: &str) -> String {
        let path = self.path(name);
        let bytes = path.as_os_str().as_encoded_bytes();
        format!(
            "unix:path={}",
            percent_encoding::percent_encode(bytes, percent_encoding::NON_ALPHANUMERIC)
        )
    }

    /// Starts the session bus that the programs after it get.
    pub(super) fn start_bus(&mut self) -> Outcome<Connection> {
        let address = self.address("bus");
        self.start("dbus-daemon", |bus| _ = bus.args(["--session", "--address", &address]))?;
        self.connect("bus")
    }

    pub(super) fn start(
        &mut self,
        name: &'static str,
        adjust: impl FnOnce(&mut Command),
    ) -> Outcome<()> {
        let mut command = detached_command(name.as_ref());
        command.env("DBUS_SESSION_BUS_ADDRESS", self.address("bus"));
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        adjust(&mut command);
        // SAFETY: between fork and exec this makes one system call.
        unsafe { command.pre_exec(|| Ok(set_pdeathsig(Signal::SIGTERM)?)) };
        let child = command.spawn().map_err(|cause| format!("cannot run {name}: {cause}"))?;
        self.running.push((name, child));
        Ok(())
    }

    /// Waits until a daemon listens on that socket of our folder.
    pub(super) fn connect(&mut self, name: &str) -> Outcome<Connection> {
        // zbus would not undo the escapes in its address.
        let path = self.path(name);
        self.wait_for(|| {
            connect(connection::Builder::async_io_unix_stream(UnixStream::connect(&path).ok()?))
        })
    }

    pub(super) fn wait_for<T>(&mut self, mut attempt: impl FnMut() -> Option<T>) -> Outcome<T> {
        let deadline = Instant::now() + START_PATIENCE;
        while Instant::now() < deadline {
            if let Some(value) = attempt() {
                return Ok(value);
            }
            for (name, child) in &mut self.running {
                if let Some(status) = child.try_wait()? {
                    return Err(format!("{name} has ended ({status})").into());
                }
            }
            thread::sleep(POLL_INTERVAL);
        }
        Err("it has not started in time".into())
    }
}

impl Drop for Daemons {
    fn drop(&mut self) {
        while let Some((_, mut child)) = self.running.pop() {
            if matches!(child.try_wait(), Ok(None)) {
                _ = killpg(Pid::from_raw(child.id() as i32), Signal::SIGTERM);
                _ = child.wait();
            }
        }
    }
}
