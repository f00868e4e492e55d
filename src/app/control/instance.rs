//! `--single-instance`: one process opens the windows of many commands.

use std::ffi::OsString;
use std::io::{self, BufReader, Read, Write};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::time::Instant;

use nix::sys::signal::Signal;
use serde::{Deserialize, Serialize};

use super::address::own_folder;
use super::client::ask;
use super::descriptors::{self, Receiver};
use super::protocol::{Header, Request, json_line, read_json_line};
use super::server::{Answer, Server};
use crate::app::failure::{Failure, report};
use crate::app::job_watch::JobWatch;
use crate::app::keep::Found;
use crate::app::origin::Variables;
use crate::app::signals::Signals;

/// Of the warnings that a command gets about its window.
const MAX_REPORT_BYTES: usize = 16 << 10;

/// What a command would have started its own process with.
#[derive(Debug, Serialize, Deserialize)]
pub(in crate::app) struct WindowOrder {
    pub(in crate::app) arguments: Vec<OsString>,
    #[serde(with = "rushlight_base::byte_string::path")]
    pub(in crate::app) directory: PathBuf,
    pub(in crate::app) variables: Variables,
}

/// What the instance tells a command that waits.
#[derive(Serialize, Deserialize)]
enum News {
    /// Lines for its standard error.
    Reports(Vec<String>),
    Ended(Result<u8, Failure>),
    /// The job runs on in the session of this socket.
    Moved(OsString),
    /// The job runs on among other tabs. A descriptor for each program's end comes with this.
    Running {
        pids: Vec<u32>,
        code: u8,
    },
}

/// Each compositor has its own instance, and so has each version, whose flags may differ.
fn socket_path() -> io::Result<PathBuf> {
    let display = PathBuf::from(std::env::var_os("WAYLAND_DISPLAY").unwrap_or_default());
    let name = display.file_name().unwrap_or_default().to_string_lossy();
    Ok(own_folder()?.join(format!("{name}-{}.instance", env!("CARGO_PKG_VERSION"))))
}

/// Has the running instance open our window, and waits for that window's end. Returns `None`
/// if there is no instance that can do it.
pub(in crate::app) fn order_window(is_job: bool) -> Option<Result<u8, Failure>> {
    let order = WindowOrder {
        arguments: std::env::args_os().collect(),
        directory: std::env::current_dir().ok()?,
        variables: std::env::vars_os().collect(),
    };
    let (Header::Stream, connection) = ask(&socket_path().ok()?, &Request::Open(order)).ok()?
    else {
        return None;
    };
    Some(await_window(&connection, is_job))
}

/// SIGINT and SIGTERM end the window, as they would one of our own.
fn await_window(connection: &BufReader<UnixStream>, is_job: bool) -> Result<u8, Failure> {
    let lost = || Failure::caused("lost the window", "the process that showed it has ended");
    let signals = Signals::take_over()?;
    let mut stream = connection.get_ref();
    let mut news = BufReader::new(connection.buffer().chain(Receiver::new(stream)));
    // The exit code, once a signal has come.
    let mut interrupted = None;
    loop {
        if interrupted.is_none() {
            let (read_ahead, _) = news.get_ref().get_ref();
            let is_buffered = !read_ahead.is_empty() || !news.buffer().is_empty();
            let has_news = is_buffered || signals.wait_with(stream.as_fd())?;
            match signals.peek_termination() {
                Some(signal) if signal == Signal::SIGHUP as u8 => return Ok(128 + signal),
                // The window hangs up once it has heard. If it has just gone instead, its last
                // news leads to the job, and the signal is still there to end that.
                Some(signal) => {
                    _ = stream.write_all(&[128 + signal]);
                    interrupted = Some(128 + signal);
                }
                None if !has_news => continue,
                None => {}
            }
        }
        let Ok(message) = read_json_line(&mut news) else { return interrupted.ok_or_else(lost) };
        match message {
            News::Reports(messages) => messages.into_iter().for_each(report),
            News::Ended(outcome) => return interrupted.map_or(outcome, Ok),
            News::Moved(socket) => return Found::still_at(socket.as_ref())?.await_end(is_job),
            News::Running { pids, code } => {
                let (_, receiver) = news.get_mut().get_mut();
                let fds = receiver.take_fds();
                if fds.len() != pids.len() {
                    return Err(lost());
                }
                return JobWatch::new(pids.into_iter().zip(fds), code).await_end();
            }
        }
    }
}

pub(in crate::app) struct Instance(Server);

impl Instance {
    pub(in crate::app) fn listen() -> io::Result<Self> {
        Server::open(Some(&socket_path()?)).map(Self)
    }

    pub(in crate::app) fn deadline(&self) -> Option<Instant> {
        self.0.deadline()
    }

    pub(in crate::app) fn orders(&mut self, is_readable: bool) -> Vec<(WindowOrder, Waiter)> {
        let mut orders = Vec::new();
        for (client, _, request) in self.0.requests(is_readable) {
            if let Ok(Request::Open(order)) = request {
                orders.extend(
                    self.0.release(client, &Header::Stream).map(|stream| (order, Waiter(stream))),
                );
            } else {
                self.0.answer(client, Answer::refusal("this socket only opens windows".into()));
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
    pub(in crate::app) fn report(&self, messages: Vec<String>) {
        // Writing does not wait, so all must fit into the socket, with room for the outcome.
        let mut bytes = 0;
        let fitting = messages.into_iter().take_while(|message| {
            bytes += message.len();
            bytes <= MAX_REPORT_BYTES
        });
        self.tell(News::Reports(fitting.collect()));
    }

    pub(in crate::app) fn finish(&self, outcome: Result<u8, Failure>) {
        self.tell(News::Ended(outcome));
    }

    /// Has it wait for the end of the session with this socket.
    pub(in crate::app) fn refer_to(&self, socket: &Path) {
        self.tell(News::Moved(socket.into()));
    }

    /// Has it wait for the end of these programs.
    pub(in crate::app) fn pass_on(&self, job: &JobWatch) {
        let (pids, fds): (_, Vec<_>) =
            job.programs().map(|(pid, fd)| (pid, fd.as_raw_fd())).unzip();
        let news = News::Running { pids, code: job.code() };
        // A command that has gone needs no answer.
        _ = descriptors::send(&self.0, &json_line(&news), &fds);
    }

    /// The code with which it has exited on a signal, and with which its window is to end.
    pub(in crate::app) fn read_exit_code(&self) -> io::Result<u8> {
        let mut code = [0];
        (&self.0).read_exact(&mut code).map(|()| code[0])
    }

    fn tell(&self, news: News) {
        // A command that has gone needs no answer.
        _ = (&self.0).write_all(&json_line(&news));
    }
}

impl AsFd for Waiter {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}
