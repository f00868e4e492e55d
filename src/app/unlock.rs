//! Checking the password of a locked window. PAM can take seconds, so it runs in a process of its
//! own for each attempt.

use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::Child;

use nix::sys::prctl;
use nix::unistd::{Uid, User};

use super::App;
use super::failure::Failure;
use super::login::own_vt;
use super::login::pam::{self, Conversation, Transaction};
use crate::pty::detached_command;
use crate::ui::UnlockEvent;

/// Tells the helper which terminal to name to PAM.
const VT_VARIABLE: &str = "XDG_VTNR";

/// One attempt. The helper reads answers as lines, and writes each piece of news as a line of JSON.
pub(super) struct Unlocker {
    helper: Child,
    socket: UnixStream,
    unread: Vec<u8>,
}

impl Unlocker {
    fn start() -> io::Result<Self> {
        let (socket, theirs) = UnixStream::pair()?;
        let mut command = detached_command("/proc/self/exe".as_ref());
        command.arg0("rushlight").arg("--unlock-helper").stdin(OwnedFd::from(theirs));
        command.env(VT_VARIABLE, own_vt().map(|it| it.to_string()).unwrap_or_default());
        Ok(Self { helper: command.spawn()?, socket, unread: Vec::new() })
    }

    /// To be called when the socket is readable.
    fn news(&mut self) -> Vec<UnlockEvent> {
        let mut buffer = [0; 4096];
        let count = self.socket.read(&mut buffer).unwrap_or(0);
        if count == 0 {
            // Nothing but this exit code unlocks, so a helper that crashes does not.
            let is_right = self.helper.wait().is_ok_and(|status| status.success());
            return vec![if is_right { UnlockEvent::Right } else { UnlockEvent::Wrong }];
        }
        self.unread.extend(&buffer[..count]);
        let whole = self.unread.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        let lines: Vec<u8> = self.unread.drain(..whole).collect();
        let messages = lines.split(|&byte| byte == b'\n').flat_map(serde_json::from_slice);
        messages
            .map(|(text, is_secret): (String, Option<bool>)| match is_secret {
                Some(is_secret) => UnlockEvent::Question { text, is_secret },
                None => UnlockEvent::Message(text),
            })
            .collect()
    }
}

impl AsFd for Unlocker {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.socket.as_fd()
    }
}

impl Drop for Unlocker {
    fn drop(&mut self) {
        _ = self.helper.kill();
        _ = self.helper.wait();
    }
}

impl App {
    pub(super) fn lock(&mut self) {
        match own_account() {
            Some(user) if pam::is_available() => self.workspace.lock(user.name),
            Some(_) => {
                self.workspace.warn("Cannot lock: PAM is not installed, or has no rules for login")
            }
            None => self.workspace.warn("Cannot lock: this user has no account"),
        }
    }

    /// The first answer starts an attempt.
    pub(super) fn pass_to_unlocker(&mut self, answer: String) {
        let unlocker = self.unlocker.take().map_or_else(Unlocker::start, Ok);
        let sent = unlocker.and_then(|mut unlocker| {
            unlocker.socket.write_all(answer.as_bytes())?;
            unlocker.socket.write_all(b"\n").map(|()| unlocker)
        });
        pam::wipe(answer.into());
        match sent {
            Ok(unlocker) => self.unlocker = Some(unlocker),
            Err(cause) => {
                self.workspace
                    .handle_unlock_event(UnlockEvent::Message(format!("Cannot check it: {cause}")));
                self.workspace.handle_unlock_event(UnlockEvent::Wrong);
            }
        }
    }

    pub(super) fn serve_unlocker(&mut self) {
        for news in self.unlocker.as_mut().map(Unlocker::news).unwrap_or_default() {
            if matches!(news, UnlockEvent::Right | UnlockEvent::Wrong) {
                self.unlocker = None;
            }
            self.workspace.handle_unlock_event(news);
        }
    }
}

/// Several accounts may share an id, and the name that was logged in with tells which is meant.
fn own_account() -> Option<User> {
    let named = std::env::var("LOGNAME").ok().and_then(|name| User::from_name(&name).ok()?);
    named
        .filter(|user| user.uid == Uid::current())
        .or_else(|| User::from_uid(Uid::current()).ok()?)
}

/// The window, as the helper sees it.
struct Window {
    socket: BufReader<UnixStream>,
    /// What was entered before PAM had asked, which answers its first secret question.
    password: Option<Vec<u8>>,
}

impl Window {
    fn say(&mut self, text: &str, is_secret: Option<bool>) {
        let line = serde_json::to_string(&(text, is_secret)).unwrap_or_default();
        // A window that has gone gives no answer either.
        _ = writeln!(self.socket.get_mut(), "{line}");
    }

    fn read_answer(&mut self) -> Option<Vec<u8>> {
        let mut line = Vec::new();
        self.socket.read_until(b'\n', &mut line).ok()?;
        (line.pop() == Some(b'\n')).then_some(line)
    }
}

impl Conversation for Window {
    fn ask(&mut self, question: &str, is_secret: bool) -> Option<Vec<u8>> {
        if is_secret && self.password.is_some() {
            return self.password.take();
        }
        self.say(question, Some(is_secret));
        self.read_answer()
    }

    fn tell(&mut self, message: &str) {
        self.say(message, None);
    }
}

/// The helper's work. It succeeds only if PAM has recognized the user.
pub(super) fn check_password() -> Result<u8, Failure> {
    let failed = |cause: String| Failure::caused("cannot unlock", cause);
    // Other programs of the user's must not read the password out of this process.
    _ = prctl::set_dumpable(false);
    let socket =
        io::stdin().as_fd().try_clone_to_owned().map_err(|cause| failed(cause.to_string()))?;
    let mut window = Window { socket: BufReader::new(socket.into()), password: None };
    window.password = window.read_answer();
    let window = RefCell::new(window);
    let user = own_account().ok_or_else(|| failed("this user has no account".into()))?;
    let line = format!("tty{}", std::env::var(VT_VARIABLE).unwrap_or_default());
    let mut pam =
        Transaction::start(pam::unlock_service(), &user.name, &line, &window).map_err(failed)?;
    pam.authenticate().map_err(failed)?;
    pam.refresh_credentials();
    Ok(0)
}
