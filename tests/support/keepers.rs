//! The keepers of a test's own sessions.

use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};

use rushlight_keeper::Link;

/// The sessions' sockets, where `folder` is the runtime or the temporary folder.
pub fn session_sockets(folder: &Path) -> Vec<PathBuf> {
    let inside = |folder: &Path| {
        Vec::from_iter(folder.read_dir().into_iter().flatten().flatten().map(|it| it.path()))
    };
    let is_ours =
        |path: &PathBuf| path.file_name().unwrap().as_encoded_bytes().starts_with(b"rushlight");
    let files = inside(folder).into_iter().filter(is_ours).flat_map(|it| inside(&it));
    files.filter(|path| path.extension() == Some("session".as_ref())).collect()
}

/// Killing a window leaves its programs running, so each test ends with this.
pub fn end_sessions(folder: &Path) {
    for socket in session_sockets(folder) {
        // A test may have killed the keeper.
        _ = UnixStream::connect(socket).and_then(Link::new).and_then(|mut link| link.end(0));
    }
}

/// What is in the folder for sockets, apart from the scripts and the terminfo entry. Those stay for
/// programs that outlive their window.
pub fn leftovers(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let names = entries.map(|entry| entry.file_name().to_string_lossy().into_owned());
    names.filter(|name| !name.starts_with("shell-") && !name.starts_with("terminfo-")).collect()
}
