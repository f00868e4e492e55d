//! Checking the password of a locked window. PAM can take seconds, so it runs in a process of its
//! own for each attempt.

use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, Write};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::process::Child;

use nix::sys::prctl;
use nix::unistd::{Uid, User};
use rushlight_base::tr;

use super::control::json_line;
use super::failure::Failure;
use super::login::channel::Channel;
use super::login::own_vt;
use super::login::pam::{self, Conversation, Transaction};
use crate::pty::{OWN_PROGRAM, detached_command};
use crate::ui::{UnlockEvent, Window};

/// Tells the helper which terminal to name to PAM.
const VT_VARIABLE: &str = "XDG_VTNR";

/// One attempt. The helper reads answers as lines, and sends each piece of news as a message.
pub(super) struct Unlocker {
    helper: Child,
    channel: Channel,
}

impl Unlocker {
    fn start() -> io::Result<Self> {
        let (socket, theirs) = UnixStream::pair()?;
        let mut command = detached_command(OWN_PROGRAM.as_ref());
        command.arg("--unlock-helper").stdin(OwnedFd::from(theirs));
        command.env(VT_VARIABLE, own_vt().map(|it| it.to_string()).unwrap_or_default());
        Ok(Self { helper: command.spawn()?, channel: Channel::new(socket) })
    }

    /// To be called when the socket is readable.
    fn news(&mut self) -> Vec<UnlockEvent> {
        if self.channel.read().is_err() {
            // Nothing but this exit code unlocks, so a helper that crashes does not.
            let is_right = self.helper.wait().is_ok_and(|status| status.success());
            return vec![if is_right { UnlockEvent::Right } else { UnlockEvent::Wrong }];
        }
        let event = |(text, is_secret): (String, Option<bool>)| match is_secret {
            Some(is_secret) => UnlockEvent::Question { text, is_secret },
            None => UnlockEvent::Message(text),
        };
        std::iter::from_fn(|| self.channel.take()).map(event).collect()
    }
}

impl AsFd for Unlocker {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.channel.as_fd()
    }
}

impl Drop for Unlocker {
    fn drop(&mut self) {
        _ = self.helper.kill();
        _ = self.helper.wait();
    }
}

pub(super) fn lock(window: &mut Window) {
    match own_account() {
        Some(user) if pam::is_available() => window.lock(user.name),
        Some(_) => window.warn(tr!("Cannot lock: PAM is not installed, or has no rules for login")),
        None => window.warn(tr!("Cannot lock: this user has no account")),
    }
}

/// The first answer starts an `attempt`.
pub(super) fn pass_answer(answer: String, attempt: &mut Option<Unlocker>, window: &mut Window) {
    let unlocker = attempt.take().map_or_else(Unlocker::start, Ok);
    let sent = unlocker
        .and_then(|unlocker| unlocker.channel.send_line(answer.as_bytes()).map(|()| unlocker));
    pam::wipe(answer.into());
    match sent {
        Ok(unlocker) => *attempt = Some(unlocker),
        Err(cause) => {
            window.handle_unlock_event(UnlockEvent::Message(format!("Cannot check it: {cause}")));
            window.handle_unlock_event(UnlockEvent::Wrong);
        }
    }
}

/// To be called when the attempt's socket is readable.
pub(super) fn serve(attempt: &mut Option<Unlocker>) -> Vec<UnlockEvent> {
    let events = attempt.as_mut().map(Unlocker::news).unwrap_or_default();
    if events.iter().any(|event| matches!(event, UnlockEvent::Right | UnlockEvent::Wrong)) {
        *attempt = None;
    }
    events
}

/// The name to show at a lock.
pub(super) fn own_name() -> String {
    own_account().map_or_else(|| Uid::current().to_string(), |user| user.name)
}

/// Several accounts may share an id, and the name that was logged in with tells which is meant.
fn own_account() -> Option<User> {
    let named = std::env::var("LOGNAME").ok().and_then(|name| User::from_name(&name).ok()?);
    named
        .filter(|user| user.uid == Uid::current())
        .or_else(|| User::from_uid(Uid::current()).ok()?)
}

/// The window, as the helper sees it.
struct Asker {
    socket: BufReader<UnixStream>,
    /// What was entered before PAM had asked, which answers its first secret question.
    password: Option<Vec<u8>>,
}

impl Asker {
    fn say(&mut self, text: &str, is_secret: Option<bool>) {
        // A window that has gone gives no answer either.
        _ = self.socket.get_mut().write_all(&json_line(&(text, is_secret)));
    }

    fn read_answer(&mut self) -> Option<Vec<u8>> {
        let mut line = Vec::new();
        self.socket.read_until(b'\n', &mut line).ok()?;
        (line.pop() == Some(b'\n')).then_some(line)
    }
}

impl Conversation for Asker {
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
    let mut window = Asker { socket: BufReader::new(socket.into()), password: None };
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
