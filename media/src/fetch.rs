//! Downloads, through the system's curl.

use std::io::{self, Read};
use std::path::Path;
use std::process::Stdio;
use std::sync::{Arc, Mutex, Weak};

use tempfile::TempPath;

use crate::child::{self, Process, Timeout};
use crate::mailbox::lock;
use crate::service::Context;
use crate::{Error, ErrorKind, Event, Options, Result, Ticket, limits};

const MAX_URL_BYTES: usize = 8192;
const ONLY_WEB: &str = "Only http and https URLs are fetched";

/// A downloaded file that only the user can read. It is deleted when this is dropped, so keep this
/// for as long as the path is to be loaded or played.
#[derive(Debug)]
pub struct Download(TempPath);

impl Download {
    pub fn path(&self) -> &Path {
        &self.0
    }
}

/// A download in progress, which is cancelled when this is dropped. This owns the unfinished file,
/// so that none is left behind when the program ends without waiting for the thread.
pub(crate) struct Fetch {
    _unfinished: Arc<Unfinished>,
}

type Unfinished = Mutex<Option<TempPath>>;

impl Fetch {
    pub fn start(ticket: Ticket, url: &str, context: Arc<Context>) -> Result<Self> {
        let scheme = url.split_once("://").map(|(scheme, _)| scheme.to_ascii_lowercase());
        if !matches!(scheme.as_deref(), Some("http" | "https")) {
            return Err(Error::new(ErrorKind::Refused, ONLY_WEB));
        }
        if url.len() > MAX_URL_BYTES || url.contains(char::is_control) {
            return Err(Error::new(ErrorKind::Refused, "Not a valid URL"));
        }
        let url = url.replace(' ', "%20");
        let unfinished = Arc::default();
        let watcher = Arc::downgrade(&unfinished);
        child::thread("media-fetch", move || {
            let result = download(&url, &context.options, &watcher);
            context.mailbox.post(Event::Fetched(ticket, result));
        })?;
        Ok(Self { _unfinished: unfinished })
    }
}

fn download(url: &str, options: &Options, unfinished: &Weak<Unfinished>) -> Result<Download> {
    let unsaved = |cause: io::Error| match cause.kind() {
        io::ErrorKind::TimedOut => Error::failed("The download took too long"),
        _ => Error::failed(format!("Cannot save the download: {}", Error::from(cause))),
    };
    let limit = options.download_bytes;
    let cancelled = || Error::failed("The download was cancelled");
    let file = tempfile::Builder::new().prefix("rushlight-").tempfile().map_err(unsaved)?;
    let (mut file, path) = file.into_parts();
    *lock(&*unfinished.upgrade().ok_or_else(cancelled)?) = Some(path);
    let mut command = child::command("curl", &options.environment);
    // `--disable` skips the user's curlrc, and has to come first.
    command.args(["--disable", "--silent", "--fail", "--globoff", "--location"]);
    command.args(["--proto", "=http,https", "--proto-redir", "=http,https", "--max-redirs", "10"]);
    command.args(["--connect-timeout", "20", "--speed-limit", "1"]);
    command.args(["--speed-time", &options.download_stall.as_secs().to_string()]);
    command.args(["--max-filesize", &limit.to_string(), "--write-out", "%{stderr}%{http_code}"]);
    command.args(["--user-agent", concat!("Rushlight/", env!("CARGO_PKG_VERSION")), "--url", url]);
    let (mut curl, mut body) =
        Process::reading(command.stderr(Stdio::piped()), "Install curl to fetch URLs")?;

    let timeout =
        Timeout { time: options.download_time, wanted: &|| unfinished.strong_count() > 0 };
    let mut body = timeout.watch(&mut body).take(limit as u64 + 1);
    if io::copy(&mut body, &mut file).map_err(unsaved)? > limit as u64 {
        return Err(limits::too_many_bytes(limit));
    }
    let message = match curl.exit_code() {
        Some(0) => {
            let path = unfinished.upgrade().and_then(|unfinished| lock(&unfinished).take());
            return path.map(Download).ok_or_else(cancelled);
        }
        Some(1) => return Err(Error::new(ErrorKind::Refused, ONLY_WEB)),
        Some(3) => return Err(Error::new(ErrorKind::Refused, "Not a valid URL")),
        Some(63) => return Err(limits::too_many_bytes(limit)),
        Some(5 | 6) => "The host is not known".into(),
        Some(7) => "Cannot connect to the host".into(),
        Some(18 | 52 | 56) => "The download broke off".into(),
        Some(22) => {
            let status = curl.error_output().and_then(|text| text.parse::<u16>().ok()).unwrap_or(0);
            format!("The server answered with error {status}")
        }
        Some(28) => "The server does not answer".into(),
        Some(35 | 60) => "Cannot make a secure connection to the host".into(),
        Some(47) => "Too many redirects".into(),
        Some(code) => format!("The download failed with curl error {code}"),
        None => "curl crashed".into(),
    };
    Err(Error::failed(message))
}
