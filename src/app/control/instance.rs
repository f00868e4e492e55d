//! `--single-instance`: one process opens the windows of many commands.

use std::ffi::OsString;
use std::io::{self, BufRead, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::address::own_folder;
use super::client::ask;
use super::protocol::{Header, Request, json_line};
use super::server::{Answer, Server};
use crate::app::failure::Failure;
use crate::app::keep::Found;
use crate::app::origin::Variables;

/// What a command would have started its own process with.
#[derive(Debug, Serialize, Deserialize)]
pub(in crate::app) struct WindowOrder {
    pub(in crate::app) arguments: Vec<OsString>,
    #[serde(with = "rushlight_base::byte_string::path")]
    pub(in crate::app) directory: PathBuf,
    pub(in crate::app) variables: Variables,
}

#[derive(Serialize, Deserialize)]
enum Outcome {
    Ended(u8),
    Failed(u8, String),
    /// The job runs on in the session of this socket.
    Moved(OsString),
}

/// Each compositor has its own instance, and so has each version, whose flags may differ.
fn socket_path() -> io::Result<PathBuf> {
    let display = PathBuf::from(std::env::var_os("WAYLAND_DISPLAY").unwrap_or_default());
    let name = display.file_name().unwrap_or_default().to_string_lossy();
    Ok(own_folder()?.join(format!("{name}-{}.instance", env!("CARGO_PKG_VERSION"))))
}

/// Has the running instance open our window, and waits for that window's end. Returns `None`
/// if there is no instance that can do it.
pub(in crate::app) fn order_window() -> Option<Result<u8, Failure>> {
    let order = WindowOrder {
        arguments: std::env::args_os().collect(),
        directory: std::env::current_dir().ok()?,
        variables: std::env::vars_os().collect(),
    };
    let (Header::Stream, mut connection) = ask(&socket_path().ok()?, &Request::Open(order)).ok()?
    else {
        return None;
    };
    let mut wait = || -> io::Result<Outcome> {
        connection.get_ref().set_read_timeout(None)?;
        let mut line = String::new();
        connection.read_line(&mut line)?;
        Ok(serde_json::from_str(&line)?)
    };
    Some(match wait() {
        Ok(Outcome::Ended(code)) => Ok(code),
        Ok(Outcome::Failed(code, message)) => Err(Failure { message, code }),
        Ok(Outcome::Moved(socket)) => Found::still_at(socket.as_ref()).and_then(Found::await_end),
        Err(_) => Err(Failure::caused("lost the window", "the process that showed it has ended")),
    })
}

pub(in crate::app) struct Instance(Server);

impl Instance {
    pub(in crate::app) fn listen() -> io::Result<Self> {
        Server::open(Some(&socket_path()?)).map(Self)
    }

    /// To be called when the socket is readable.
    pub(in crate::app) fn orders(&mut self) -> Vec<(WindowOrder, Waiter)> {
        let mut orders = Vec::new();
        for (client, _, request) in self.0.requests() {
            if let Ok(Request::Open(order)) = request {
                self.0.answer(client, Answer::Loan);
                orders.extend(self.0.release(client).map(|stream| (order, Waiter(stream))));
            } else {
                self.0.answer(
                    client,
                    Answer::Whole(
                        Header::Error("this socket only opens windows".into()),
                        Vec::new(),
                    ),
                );
            }
        }
        orders
    }
}

impl AsFd for Instance {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

/// A command that waits for the end of its window.
pub(in crate::app) struct Waiter(UnixStream);

impl Waiter {
    pub(in crate::app) fn finish(self, outcome: &Result<u8, Failure>) {
        self.tell(match outcome {
            Ok(code) => Outcome::Ended(*code),
            Err(Failure { message, code }) => Outcome::Failed(*code, message.clone()),
        });
    }

    /// Has it wait for the end of the session with this socket.
    pub(in crate::app) fn refer_to(self, socket: &Path) {
        self.tell(Outcome::Moved(socket.into()));
    }

    fn tell(mut self, outcome: Outcome) {
        // A command that has gone needs no answer.
        _ = self.0.write_all(&json_line(&outcome));
    }
}
