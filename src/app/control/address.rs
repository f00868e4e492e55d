//! Where the sockets are, and who is at the other end of one.

use std::fs::{self, DirBuilder};
use std::io::{self, ErrorKind};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use nix::fcntl::{Flock, FlockArg};
use nix::sys::socket::{self, AddressFamily, Backlog, SockFlag, SockType, UnixAddr, sockopt};
use nix::sys::stat::{Mode, fchmod};
use nix::unistd::Uid;

/// Tells a pane's programs which window they are in.
pub(in crate::app) const SOCKET_VARIABLE: &str = "RUSHLIGHT_SOCKET";
pub(super) const PANE_VARIABLE: &str = "RUSHLIGHT_PANE";

/// In the order of preference. After `su` the session's folder may be another user's.
fn folders() -> impl Iterator<Item = PathBuf> {
    let session = std::env::var_os("XDG_RUNTIME_DIR").map(PathBuf::from);
    let session = session.filter(|path| path.is_absolute() && is_private(path));
    let shared = std::env::temp_dir().join(format!("rushlight-{}", Uid::effective()));
    session.map(|path| path.join("rushlight")).into_iter().chain([shared])
}

fn is_private(folder: &Path) -> bool {
    folder.symlink_metadata().is_ok_and(|found| {
        found.is_dir() && found.uid() == Uid::effective().as_raw() && found.mode() & 0o077 == 0
    })
}

/// A folder that nobody else can enter. It is made if need be.
pub(in crate::app) fn own_folder() -> io::Result<PathBuf> {
    let folder = folders().next().unwrap_or_default();
    let cause = match DirBuilder::new().mode(0o700).create(&folder) {
        _ if is_private(&folder) => return Ok(folder),
        Err(cause) if cause.kind() != ErrorKind::AlreadyExists => cause.to_string(),
        _ => "it is not a folder of yours that is closed to others".into(),
    };
    Err(io::Error::other(format!("{}: {cause}", folder.display())))
}

/// A window is named after its process, and from the second on also numbered: `1234`, `1234-2`.
pub(super) fn default_path() -> io::Result<PathBuf> {
    static WINDOWS: AtomicU32 = AtomicU32::new(1);
    let pid = std::process::id();
    loop {
        let path = own_folder()?.join(match WINDOWS.fetch_add(1, Ordering::Relaxed) {
            1 => format!("{pid}.sock"),
            number => format!("{pid}-{number}.sock"),
        });
        // A session keeps its socket after its first process, whose number may be ours now.
        if !path.exists() || refuses_connections(&path) {
            return Ok(path);
        }
    }
}

pub(super) fn window_name(socket: &Path) -> String {
    socket.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// Those of one kind in the usual places, dead or alive.
pub(in crate::app) fn own_sockets(extension: &str) -> impl Iterator<Item = PathBuf> {
    let folders = folders().filter(|folder| is_private(folder)).flat_map(fs::read_dir);
    folders
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .filter(move |path| path.extension() == Some(extension.as_ref()) && is_socket(path))
}

/// The sockets of this user's windows.
pub(super) fn running_windows() -> Vec<PathBuf> {
    let (deaf, mut paths): (Vec<_>, Vec<_>) =
        own_sockets("sock").partition(|path| refuses_connections(path));
    // A window that is starting has its socket a moment before it listens.
    deaf.iter().filter(|path| !has_process(path)).for_each(|path| remove(path));
    // As whole paths, `1234-2.sock` would come before `1234.sock`.
    paths.sort_by_cached_key(|path| {
        window_name(path).split('-').map(|part| part.parse::<u32>().ok()).collect::<Vec<_>>()
    });
    paths
}

/// The socket of the window that we run in, going by the process that it is named for. That does
/// not tell the windows of one process apart.
pub(super) fn of_ancestor(sockets: &[PathBuf]) -> Option<&PathBuf> {
    let mut names = ancestors().map(|pid| pid.to_string());
    let nearest = names.find(|pid| sockets.iter().any(|socket| process_of(socket) == *pid))?;
    let mut windows = sockets.iter().filter(|socket| process_of(socket) == nearest);
    windows.next().filter(|_| windows.next().is_none())
}

/// This process, its parent, and so on.
pub(super) fn ancestors() -> impl Iterator<Item = u32> {
    let parent_of = |pid: &u32| {
        let status = fs::read_to_string(format!("/proc/{pid}/status")).ok()?;
        status.lines().find_map(|line| line.strip_prefix("PPid:"))?.trim().parse().ok()
    };
    std::iter::successors(Some(std::process::id()), parent_of)
}

fn process_of(socket: &Path) -> String {
    window_name(socket).split('-').next().unwrap_or_default().to_owned()
}

fn is_socket(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|found| found.file_type().is_socket())
}

fn new_socket() -> nix::Result<std::os::fd::OwnedFd> {
    let flags = SockFlag::SOCK_NONBLOCK | SockFlag::SOCK_CLOEXEC;
    socket::socket(AddressFamily::Unix, SockType::Stream, flags, None)
}

/// Connects without waiting.
fn knock(path: &Path) -> nix::Result<std::os::fd::OwnedFd> {
    let connection = new_socket()?;
    socket::connect(connection.as_raw_fd(), &UnixAddr::new(path)?).map(|()| connection)
}

pub(in crate::app) fn refuses_connections(path: &Path) -> bool {
    is_socket(path) && knock(path).err() == Some(nix::Error::ECONNREFUSED)
}

fn has_process(socket: &Path) -> bool {
    Path::new("/proc").join(process_of(socket)).exists()
}

/// What a window that was killed has left behind.
pub(super) fn remove(socket: &Path) {
    _ = fs::remove_dir_all(super::stand_ins::folder_of(socket));
    _ = fs::remove_file(socket);
}

/// Frees the path if that process, which has died, still seems to listen there. A dying process
/// closes its sockets one by one, and its successor may be quicker.
pub(in crate::app) fn remove_if_left_by(socket: &Path, pid: u32) {
    let listener = knock(socket).and_then(|it| socket::getsockopt(&it, sockopt::PeerCredentials));
    if listener.is_ok_and(|listener| listener.pid() == pid as i32) {
        remove(socket);
    }
}

/// A socket that is about to listen looks dead, so those who make one take turns. Only our own
/// folders are locked, since in any other somebody else could hold the lock for ever.
fn lock_folder_of(socket: &Path) -> io::Result<Option<Flock<fs::File>>> {
    let Some(folder) = folders().find(|it| socket.parent() == Some(it) && is_private(it)) else {
        return Ok(None);
    };
    let locked = Flock::lock(fs::File::open(folder)?, FlockArg::LockExclusive);
    Ok(Some(locked.map_err(|(_, cause)| cause)?))
}

/// It does not block, and at no moment can others open it.
pub(in crate::app) fn listen(path: &Path) -> io::Result<UnixListener> {
    let _turn = lock_folder_of(path)?;
    if refuses_connections(path) {
        remove(path);
    }
    let listener = new_socket()?;
    // Linux gives the file that binding makes the mode of the socket.
    fchmod(&listener, Mode::S_IRUSR | Mode::S_IWUSR)?;
    socket::bind(listener.as_raw_fd(), &UnixAddr::new(path)?)?;
    socket::listen(&listener, Backlog::MAXCONN)?;
    Ok(listener.into())
}

/// `patience` also bounds the connecting, which blocks once a hung window's queue is full.
pub(in crate::app) fn connect(path: &Path, patience: Duration) -> io::Result<UnixStream> {
    let stream = UnixStream::from(new_socket()?);
    stream.set_nonblocking(false)?;
    stream.set_read_timeout(Some(patience))?;
    stream.set_write_timeout(Some(patience))?;
    socket::connect(stream.as_raw_fd(), &UnixAddr::new(path)?)?;
    Ok(stream)
}

pub(super) fn peer(stream: &UnixStream) -> io::Result<Uid> {
    Ok(socket::getsockopt(stream, sockopt::PeerCredentials)?.uid().into())
}

/// Root is let in because nothing could keep it out.
pub(super) fn may_control(client: Uid, owner: Uid) -> bool {
    client == owner || client.is_root()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_that_want_one_name_never_both_get_it() {
        let path = own_folder().unwrap().join(format!("{}.race", std::process::id()));
        // Each round after the first finds the dead socket of the last.
        for _ in 0..2000 {
            let start = std::sync::Barrier::new(4);
            let race = || {
                start.wait();
                listen(&path)
            };
            let outcomes = std::thread::scope(|scope| {
                [0; 4].map(|_| scope.spawn(race)).map(|thread| thread.join().unwrap())
            });
            assert!(outcomes.iter().flatten().count() <= 1, "{outcomes:?}");
        }
        fs::remove_file(path).unwrap();
    }

    #[test]
    fn only_the_owner_and_root_may_control() {
        for (client, owner, allowed) in [(7, 7, true), (0, 7, true), (8, 7, false), (7, 0, false)] {
            assert_eq!(may_control(client.into(), owner.into()), allowed);
        }
    }
}
