//! `rushlight ctl`.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{Args, Subcommand};
use nix::unistd::Uid;
use rushlight_backends::Size;

use super::address::{self, PANE_VARIABLE, SOCKET_VARIABLE};
use super::forward;
use super::protocol::{Header, MAX_TEXT_BYTES, Request, json_line, read_json_line};
use crate::app::capture::Destination;
use crate::app::failure::Failure;
use crate::app::keep::{Found, SessionName};
use crate::render::Image;
use crate::session::{Axis, Launch};

/// A check of a kiosk must end even if the kiosk has hung.
const PATIENCE: Duration = Duration::from_secs(10);

#[derive(Debug, Args)]
pub(in crate::app) struct Ctl {
    /// The window's socket [default: $RUSHLIGHT_SOCKET, or else your only window's]
    #[arg(long, value_name = "PATH", global = true)]
    socket: Option<PathBuf>,
    /// The window's name, as `ctl windows` lists it
    #[arg(long, value_name = "NAME", global = true, conflicts_with = "socket")]
    window: Option<String>,
    /// The session's name, whether it has a window or not
    #[arg(long, value_name = "NAME", global = true, conflicts_with_all = ["socket", "window"])]
    session: Option<SessionName>,
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Args)]
struct Target {
    /// The pane's number [default: the focused pane]
    #[arg(short, long, value_name = "N")]
    pane: Option<u64>,
}

#[derive(Debug, Args)]
struct NewPane {
    #[command(flatten)]
    target: Target,
    /// Where to start [default: that pane's directory]
    #[arg(short, long, value_name = "DIR")]
    directory: Option<PathBuf>,
    /// The pane's title
    #[arg(short = 'T', long)]
    title: Option<String>,
    /// The program and its arguments [default: your shell]
    #[arg(trailing_var_arg = true)]
    command: Vec<OsString>,
}

impl NewPane {
    fn request(&self, axis: Option<Axis>) -> Result<Request, Failure> {
        // The window is in another directory than we are.
        let directory = self.directory.as_deref().map(std::path::absolute).transpose();
        let directory =
            directory.map_err(|cause| Failure::caused("cannot use the directory", cause))?;
        let launch = Launch {
            command: self.command.clone(),
            directory,
            title: self.title.clone(),
            input: None,
        };
        Ok(Request::Launch { pane: self.target.pane, axis, launch })
    }
}

#[derive(Debug, Subcommand)]
enum Command {
    /// List your windows: name, number of panes, and title
    Windows,
    /// List the panes: number, tab, size, `*` for the focused one, and title
    List {
        /// One object a pane, with its directory and job too
        #[arg(long)]
        json: bool,
    },
    /// Send text to a pane's program, as if typed
    Send {
        #[command(flatten)]
        target: Target,
        /// Press Enter after it
        #[arg(long, conflicts_with = "paste")]
        enter: bool,
        /// Send it as a paste: without control characters, and bracketed if the program asks
        #[arg(long)]
        paste: bool,
        /// The text to send [default: standard input]
        text: Option<String>,
    },
    /// Print the text on a pane's screen
    Text {
        #[command(flatten)]
        target: Target,
        /// One object, with the cursor, size and title too
        #[arg(long)]
        json: bool,
        /// The history too, with wrapped lines whole
        #[arg(long, conflicts_with = "json")]
        history: bool,
        /// Only the last command's output
        #[arg(long, conflicts_with_all = ["json", "history"])]
        last_output: bool,
    },
    /// Open a tab, and print its pane's number
    NewTab(NewPane),
    /// Open a pane to the right of another, and print its number
    Split {
        /// Below it instead
        #[arg(long)]
        down: bool,
        #[command(flatten)]
        new: NewPane,
    },
    /// Print the cursor's row and column, from 1
    Cursor(Target),
    /// Print each change of the text and cursor as a line of JSON
    Watch(Target),
    /// Save the window as a PNG
    Screenshot {
        /// `-` is standard output
        file: PathBuf,
    },
    /// Run an action, such as `split-right` or `tab:2`
    Action {
        #[command(flatten)]
        target: Target,
        /// Its name, and after a colon its argument
        action: String,
    },
    /// Read the settings again
    Reload,
    /// Turn the console's screen on
    Wake,
    /// Turn the console's screen off, until the next input
    Blank,
    /// Set the console's brightness
    Dim {
        /// From 1 to 100
        #[arg(value_parser = clap::value_parser!(u8).range(1..=100))]
        percent: u8,
    },
    /// Open a locked console without its password; needs root
    Unlock,
}

impl Ctl {
    pub(in crate::app) fn run(&self) -> Result<u8, Failure> {
        let output = Destination::check(match &self.command {
            Command::Screenshot { file } => file,
            _ => Path::new("-"),
        })?;
        let Some(mut request) = self.command.request()? else {
            return output.write_text(&list_windows()).map(|()| 0);
        };
        let path = match (&self.socket, &self.window, &self.session) {
            (Some(path), ..) => path.clone(),
            (_, Some(name), _) => find_named_window(name)?,
            (.., Some(name)) => Found::required(name)?.control_socket().ok_or_else(|| {
                Failure::new(format!(
                    "the session {name} has no control socket (security.control_socket)"
                ))
            })?,
            _ => find_window(request.pane_mut())?,
        };
        let lost = |cause: io::Error| {
            let cause = match cause.kind() {
                ErrorKind::WouldBlock => format!("no answer in {} s", PATIENCE.as_secs()),
                ErrorKind::UnexpectedEof => "the window has closed the connection".into(),
                _ => cause.to_string(),
            };
            Failure::caused(format_args!("cannot control {}", path.display()), cause)
        };
        let (header, mut body) = ask_through_handover(&path, &request).map_err(lost)?;
        match header {
            Header::Error(message) => return Err(Failure::new(message)),
            Header::Unserved => return Err(lost(ErrorKind::ConnectionReset.into())),
            Header::Text { bytes } => {
                let text = read_exactly(&mut body, bytes).map_err(lost)?;
                output.write_text(&String::from_utf8_lossy(&text))?;
            }
            Header::Pixels { width, height } => {
                let size = Size::new(width, height);
                let bytes = read_exactly(&mut body, size.area().saturating_mul(4)).map_err(lost)?;
                let pixels = bytes.as_chunks().0.iter().copied().map(u32::from_ne_bytes).collect();
                output.write_png(&Image { size, pixels })?;
            }
            Header::Stream | Header::Helper => {
                body.get_ref().set_read_timeout(None).map_err(lost)?;
                for line in body.lines() {
                    // A reader that has had enough, such as `head`, is no fault.
                    if writeln!(io::stdout(), "{}", line.map_err(lost)?).is_err() {
                        break;
                    }
                }
            }
        }
        Ok(0)
    }
}

fn list_windows() -> String {
    let describe = |path: PathBuf| {
        let (_, body) = ask(&path, &Request::List { json: false }).ok()?;
        let panes: Vec<String> = body.lines().map_while(Result::ok).collect();
        let title =
            panes.iter().find_map(|line| Some(line.split_once("\t*\t")?.1)).unwrap_or_default();
        Some(format!("{}\t{}\t{title}\n", address::window_name(&path), panes.len()))
    };
    shown_windows(&Found::all()).into_iter().filter_map(describe).collect()
}

/// The sockets of the windows, without those of sessions that have none.
fn shown_windows(sessions: &[Found]) -> Vec<PathBuf> {
    let detached = sessions.iter().filter(|found| found.place().is_none());
    let hidden: Vec<PathBuf> = detached.filter_map(Found::control_socket).collect();
    let mut windows = address::running_windows();
    windows.retain(|path| !hidden.contains(path));
    windows
}

/// The window that we run in, by what its pane has told us.
pub(in crate::app) fn own_window() -> Option<PathBuf> {
    std::env::var_os(SOCKET_VARIABLE).filter(|path| !path.is_empty())?;
    find_window(None).ok()?.canonicalize().ok()
}

fn find_named_window(name: &str) -> Result<PathBuf, Failure> {
    let is_named = |path: &PathBuf| address::window_name(path) == name;
    // A session that is passing to another process has no socket for a moment.
    let of_session = || Found::all().iter().filter_map(Found::control_socket).find(is_named);
    let found = address::running_windows().into_iter().find(is_named).or_else(of_session);
    found.ok_or_else(|| {
        Failure::new(format!("there is no window {name}; `rushlight ctl windows` lists them"))
    })
}

/// The number that our own pane had when we started in it.
pub(super) fn own_pane() -> Option<u64> {
    std::env::var(PANE_VARIABLE).ok()?.parse().ok()
}

/// The window that we run in, or else the only one. If our pane has moved, a `pane` that names it
/// gets its new number.
pub(super) fn find_window(pane: Option<&mut u64>) -> Result<PathBuf, Failure> {
    if let Some(inherited) = std::env::var_os(SOCKET_VARIABLE).filter(|path| !path.is_empty()) {
        let Some((path, number)) =
            own_pane().and_then(|own| forward::follow(inherited.as_ref(), own))
        else {
            return Ok(inherited.into());
        };
        if let Some(pane) = pane
            && Some(*pane) == own_pane()
        {
            *pane = number;
        }
        return Ok(path);
    }
    // A program may have cleared its environment.
    let sessions = Found::all();
    let ours = address::ancestors().find_map(|pid| sessions.iter().find(|found| found.runs(pid)));
    if let Some(socket) = ours.and_then(Found::control_socket) {
        return Ok(socket);
    }
    let message = match shown_windows(&sessions).as_slice() {
        [only] => return Ok(only.clone()),
        [] => "found no window of yours; name its socket with --socket".to_owned(),
        several if let Some(ours) = address::of_ancestor(several) => {
            return Ok(ours.clone());
        }
        several => several.iter().fold(
            "several windows are open; choose one with --socket:".to_owned(),
            |message, path| format!("{message}\n{}", path.display()),
        ),
    };
    Err(Failure::new(message))
}

impl Command {
    /// `None` for a command that concerns no single window.
    fn request(&self) -> Result<Option<Request>, Failure> {
        Ok(Some(match *self {
            Self::Windows => return Ok(None),
            Self::List { json } => Request::List { json },
            Self::Send { target: Target { pane }, enter, paste, ref text } => {
                let mut text = text.clone().map_or_else(read_input, Ok)?;
                text.extend(enter.then_some('\r'));
                Request::Send { pane, text, paste }
            }
            Self::Text { target: Target { pane }, history, last_output, .. }
                if history || last_output =>
            {
                Request::History { pane, only_output: last_output }
            }
            Self::Text { target: Target { pane }, json, .. } => Request::Text { pane, json },
            Self::NewTab(ref new) => new.request(None)?,
            Self::Split { down, ref new } => {
                new.request(Some(if down { Axis::Vertical } else { Axis::Horizontal }))?
            }
            Self::Cursor(Target { pane }) => Request::Cursor { pane },
            Self::Watch(Target { pane }) => Request::Watch { pane },
            Self::Screenshot { .. } => Request::Screenshot,
            Self::Action { target: Target { pane }, ref action } => {
                Request::Action { pane, action: action.clone() }
            }
            Self::Reload => Request::Reload,
            Self::Wake => Request::Action { pane: None, action: "wake".into() },
            Self::Blank => Request::Action { pane: None, action: "blank".into() },
            Self::Dim { percent } => {
                Request::Action { pane: None, action: format!("dim:{percent}") }
            }
            Self::Unlock => Request::Unlock,
        }))
    }
}

fn read_input() -> Result<String, Failure> {
    let refuse = |cause: &dyn std::fmt::Display| Failure::caused("cannot send the input", cause);
    let mut bytes = Vec::new();
    let mut input = io::stdin().take(MAX_TEXT_BYTES as u64 + 1);
    if input.read_to_end(&mut bytes).map_err(|cause| refuse(&cause))? > MAX_TEXT_BYTES {
        return Err(refuse(&format_args!("it is over {} MiB", MAX_TEXT_BYTES >> 20)));
    }
    String::from_utf8(bytes).map_err(|cause| refuse(&cause))
}

pub(super) fn ask(path: &Path, request: &Request) -> io::Result<(Header, BufReader<UnixStream>)> {
    ask_within(PATIENCE, path, request)
}

/// A session's socket is closed for a moment when it passes from one process to the next.
fn ask_through_handover(
    path: &Path,
    request: &Request,
) -> io::Result<(Header, BufReader<UnixStream>)> {
    use ErrorKind::{BrokenPipe, ConnectionRefused, ConnectionReset, NotFound};
    let give_up_at = Instant::now() + PATIENCE;
    let is_of_session =
        || Found::all().iter().any(|found| found.control_socket().as_deref() == Some(path));
    loop {
        match ask(path, request) {
            // After each of these the request has not been carried out, so it is safe to send again.
            Err(cause)
                if matches!(
                    cause.kind(),
                    NotFound | ConnectionRefused | ConnectionReset | BrokenPipe
                ) && Instant::now() < give_up_at
                    && is_of_session() =>
            {
                std::thread::sleep(Duration::from_millis(10))
            }
            outcome => return outcome,
        }
    }
}

fn ask_within(
    patience: Duration,
    path: &Path,
    request: &Request,
) -> io::Result<(Header, BufReader<UnixStream>)> {
    let mut stream = address::connect(path, patience)?;
    // What is sent may be a password, and anybody can make a socket.
    if !address::may_control(Uid::effective(), address::peer(&stream)?) {
        return Err(io::Error::other("it is another user's"));
    }
    // A window that refuses says why without reading the request.
    let written = stream.write_all(&json_line(request));
    let mut reader = BufReader::new(stream);
    match read_json_line(&mut reader) {
        Err(cause) if cause.kind() == ErrorKind::UnexpectedEof => written.and(Err(cause)),
        Ok(Header::Unserved) => Err(ErrorKind::ConnectionReset.into()),
        header => Ok((header?, reader)),
    }
}

fn read_exactly(reader: impl Read, count: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let whole = reader.take(count as u64).read_to_end(&mut bytes)? == count;
    if whole { Ok(bytes) } else { Err(ErrorKind::UnexpectedEof.into()) }
}

#[cfg(test)]
mod tests {
    use std::os::unix::net::UnixListener;

    use nix::sys::socket::{Backlog, listen};

    use super::*;

    #[test]
    fn a_hung_window_is_given_up_even_if_its_queue_is_full() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("hung");
        let listener = UnixListener::bind(&path).unwrap();
        listen(&listener, Backlog::new(0).unwrap()).unwrap();
        // The first client finds room in the queue, and the second none.
        for _ in 0..2 {
            let outcome = ask_within(Duration::from_millis(50), &path, &Request::Reload);
            assert_eq!(outcome.unwrap_err().kind(), ErrorKind::WouldBlock);
        }
    }
}
