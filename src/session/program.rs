//! What a pane knows of the program that runs in it.

use std::any::Any;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::term::{Dimensions, TextEncoding};

/// How to start a pane.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Launch {
    /// The argument vector. An empty one means the user's shell.
    pub command: Vec<OsString>,
    #[serde(with = "any_path")]
    pub directory: Option<PathBuf>,
    /// The user's title, which is shown in place of the program's.
    pub title: Option<String>,
    /// What the program gets as its standard input, in place of the terminal.
    #[serde(skip)]
    pub input: Option<Rc<str>>,
}

impl Launch {
    /// `None` for the user's shell.
    pub fn program_name(&self) -> Option<String> {
        let first = self.command.first()?.to_string_lossy();
        let program = first.split_whitespace().next()?;
        Some(program.rsplit('/').next().unwrap_or(program).to_owned())
    }
}

/// By itself serde refuses a path that is not UTF-8.
mod any_path {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(
        path: &Option<PathBuf>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        path.as_ref().map(|path| path.as_os_str()).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<PathBuf>, D::Error> {
        Ok(Option::<OsString>::deserialize(deserializer)?.map(PathBuf::from))
    }
}

/// Everything that can be sent to a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Input {
    /// Keys, mouse reports and the like, already encoded.
    Keys(Vec<u8>),
    /// Text without controls. The panes of a group share it.
    Paste(Rc<Vec<u8>>),
    /// A paste between the marks of bracketed paste. The pane decides which kind a paste is.
    BracketedPaste(Rc<Vec<u8>>),
    /// The terminal's answers to queries.
    Reply(Vec<u8>),
    /// A reply that gets a line end where the pty's modes make that harmless.
    LineReply(Vec<u8>),
    /// Replies that only this job may read.
    JobReplies { job: u32, replies: Vec<String> },
    /// Tells the sender of a file to go on or to stop.
    TransferReply { go_on: bool },
}

impl Input {
    /// What the user has typed or pasted, in the program's encoding. The error is a character that it lacks.
    pub(super) fn encoded(self, encoding: TextEncoding) -> Result<Self, char> {
        let encode = |text: &[u8]| encoding.encode(text).map(std::borrow::Cow::into_owned);
        Ok(match self {
            _ if encoding == TextEncoding::UTF8 => self,
            Self::Keys(bytes) => Self::Keys(encode(&bytes)?),
            Self::Paste(text) => Self::Paste(encode(&text)?.into()),
            Self::BracketedPaste(text) => Self::BracketedPaste(encode(&text)?.into()),
            reply => reply,
        })
    }
}

/// A running program and the queue of input that it has not read yet. Dropping it hangs up.
pub trait Program: Any {
    /// Queues the input. The error says why it was refused.
    fn send(&mut self, input: Input) -> Result<(), String>;

    fn resize(&mut self, size: Dimensions) -> io::Result<()>;

    fn signal(&self, number: u8) -> io::Result<()>;

    fn kill(&self);

    fn processes(&self) -> &dyn Processes;
}

/// A view of the processes in a pane.
pub trait Processes {
    /// `named` is the host and path that the stream claims, which need checking.
    fn directory(&self, named: Option<(&str, &Path)>) -> Option<PathBuf>;

    /// The name of a job that runs in the foreground, apart from the pane's own program.
    fn job(&self) -> Option<String>;

    /// That job's argument vector; empty if there is none.
    fn job_command(&self) -> Vec<OsString>;

    /// The name of each job that closing the pane would end. An idle shell is none.
    fn work(&self) -> Vec<String>;

    /// The number of the job that has the terminal, which may be the pane's own program.
    fn foreground(&self) -> Option<u32>;

    fn job_kind(&self, job: u32) -> JobKind;

    /// Whether input is handed over a line at a time, as it is where no line editor runs.
    fn reads_whole_lines(&self) -> bool;
    /// Whether a whole line is being read without echo, as a password is.
    fn reads_secret(&self) -> bool;

    /// Whether every process of the foreground job is known to be this user's.
    fn foreground_belongs_to(&self, user: u32) -> bool;

    fn runs_vlock(&self) -> bool;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JobKind {
    /// One that takes its commands from the terminal.
    Shell,
    Other,
    Ended,
}
