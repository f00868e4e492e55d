//! Which helper program opens a link, and whether the user should be asked first.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use rushlight_base::tr;

use super::Target;
use super::find::scheme;
use crate::session::{Location, Machine};

/// Only to choose between a popup and a helper. What a file is, its content says.
const EXTENSIONS: &str = "apng bmp gif ico jpeg jpg pam pbm pgm png pnm ppm svg svgz tif tiff webp \
    3gp avi flv m4v mkv mov mp4 mpeg mpg ogv webm wmv aac aiff flac m4a mka mp3 oga ogg opus wav wma";

#[derive(Clone, Copy)]
pub enum Helper {
    Url,
    File,
    Email,
}

/// The argument begins with a scheme or with `/`, so that no helper can take it for an option.
pub struct Opening {
    pub helper: Helper,
    pub argument: OsString,
    pub question: Option<String>,
}

impl Opening {
    pub fn of(target: &Target, machine: &Machine) -> Result<Self, &'static str> {
        match target {
            Target::Uri(uri) => Self::of_uri(uri, machine),
            Target::Path(path) if path.is_absolute() => {
                Ok(Self { helper: Helper::File, argument: path.into(), question: None })
            }
            Target::Path(_) | Target::Source(..) => {
                Err(tr!("the directory that it starts from is unknown"))
            }
            Target::Color(_) | Target::Text(_) => Err(tr!("it leads nowhere")),
        }
    }

    fn of_uri(uri: &str, machine: &Machine) -> Result<Self, &'static str> {
        let scheme = scheme(uri).ok_or(tr!("it does not begin with a scheme such as https:"))?;
        let rest = &uri[scheme.len() + 1..];
        let (helper, question) = match scheme.to_ascii_lowercase().as_str() {
            "http" | "https" | "ftp" => (Helper::Url, None),
            "mailto" => {
                // Some mail programs attach whichever of the user's files the link names.
                let fields = rest.split_once('?').map_or("", |(_, fields)| fields);
                let fields = percent_decode_str(fields).decode_utf8_lossy().to_lowercase();
                let question = tr!("Write this mail? The link may attach one of your files");
                (Helper::Email, fields.contains("attach").then(|| question.to_owned()))
            }
            "file" => match local_path(rest, machine) {
                Some(path) if path.is_absolute() => return Self::of(&Target::Path(path), machine),
                Some(_) => return Err(tr!("it names no absolute path")),
                None => (Helper::Url, Some(tr!("Open this file of another computer?").to_owned())),
            },
            other => {
                (Helper::Url, Some(tr!("Open this {other}: link? It may start any program", other)))
            }
        };
        Ok(Self { helper, argument: uri.into(), question })
    }
}

/// From what follows `file:`. `None` if that names another host.
fn local_path(rest: &str, machine: &Machine) -> Option<PathBuf> {
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/').unwrap_or(rest.len())),
        None => ("", rest),
    };
    let path = path.split(['?', '#']).next().unwrap_or(path);
    let is_here = ["", "localhost", &machine.host].iter().any(|own| own.eq_ignore_ascii_case(host));
    is_here.then(|| OsString::from_vec(percent_decode_str(path).collect()).into())
}

/// The local path or web address that the target stands for, if it is one.
fn location(target: &Target, machine: &Machine) -> Option<OsString> {
    let Opening { helper, argument, .. } = Opening::of(target, machine).ok()?;
    let is_web = |scheme: &str| ["http", "https"].iter().any(|it| it.eq_ignore_ascii_case(scheme));
    (matches!(helper, Helper::File) || argument.to_str().and_then(scheme).is_some_and(is_web))
        .then_some(argument)
}

fn is_media(path: &Path) -> bool {
    let is_known = |it: &OsStr| EXTENSIONS.split(' ').any(|known| it.eq_ignore_ascii_case(known));
    path.extension().is_some_and(is_known)
}

/// Where the picture, video or music is that the target leads to, if it leads to one.
pub fn previewable(target: &Target, machine: &Machine) -> Option<Location> {
    let name = location(target, machine)?;
    let path = match name.to_str().filter(|it| !it.starts_with('/')) {
        Some(url) => Path::new(url.split(['?', '#']).next()?.splitn(4, '/').nth(3)?),
        None => Path::new(&name),
    };
    is_media(path).then(|| Location::new(&name, || None))
}
