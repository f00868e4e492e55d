//! An Edje file made for tests, and the escapes that show its groups.

// Each test binary compiles this module and uses its own part of it.
#![allow(dead_code)]

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::samples::block;
use crate::support::require;

pub const ON: &str = "media.edje=true";

/// Its settings, caches and sockets all lead into the folder, so nothing of the machine's is touched.
pub fn keep_efl_within<'a>(command: &'a mut Command, folder: &Path) -> &'a mut Command {
    command.env_clear().env("PATH", std::env::var_os("PATH").unwrap());
    command.env("HOME", folder).env("XDG_RUNTIME_DIR", folder);
    let no_bus = format!("unix:path={}/none", folder.display());
    command.env("DBUS_SYSTEM_BUS_ADDRESS", &no_bus).env("DBUS_SESSION_BUS_ADDRESS", no_bus)
}

/// Compiles `widget.edc` to `widget.edj` in the folder.
pub fn compile_widget(folder: &Path) -> PathBuf {
    require("edje_cc", "libedje-bin");
    let (source, file) = (folder.join("widget.edc"), folder.join("widget.edj"));
    std::fs::write(&source, include_str!("widget.edc")).unwrap();
    let mut compiler = Command::new("edje_cc");
    let output = keep_efl_within(&mut compiler, folder).args([&source, &file]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    file
}

/// An object of 20 by 4 cells. `lines` are its group and any commands.
pub fn object(file: impl AsRef<Path>, lines: &str) -> String {
    block("ij", 20, 4, format!("{}\n{lines}", file.as_ref().display()))
}
