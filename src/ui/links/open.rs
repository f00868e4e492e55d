//! Handing a link to a helper program, after asking where that is wise.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use percent_encoding::percent_decode_str;
use rushlight_backends::Selection;

use super::find::scheme;
use super::{Preview, Target};
use crate::ui::overlay::Confirm;
use crate::ui::{Effect, Workspace};

/// What the interface needs to know of the computer that we run on.
#[derive(Clone, Debug, Default)]
pub struct Machine {
    pub host: String,
    pub home: Option<PathBuf>,
    pub downloads: PathBuf,
}

#[derive(Clone, Copy)]
enum Helper {
    Url,
    File,
    Email,
}

/// The argument begins with a scheme or with `/`, so that no helper can take it for an option.
struct Opening {
    helper: Helper,
    argument: OsString,
    question: Option<String>,
}

impl Opening {
    fn of(target: &Target, machine: &Machine) -> Result<Self, &'static str> {
        match target {
            Target::Uri(uri) => Self::of_uri(uri, machine),
            Target::Path(path) if path.is_absolute() => {
                Ok(Self { helper: Helper::File, argument: path.into(), question: None })
            }
            Target::Path(_) => Err("the directory that it starts from is unknown"),
            Target::Color(_) => Err("it is a colour"),
        }
    }

    fn of_uri(uri: &str, machine: &Machine) -> Result<Self, &'static str> {
        let scheme = scheme(uri).ok_or("it does not begin with a scheme such as https:")?;
        let rest = &uri[scheme.len() + 1..];
        let (helper, question) = match scheme.to_ascii_lowercase().as_str() {
            "http" | "https" | "ftp" => (Helper::Url, None),
            "mailto" => {
                // Some mail programs attach whichever of the user's files the link names.
                let fields = rest.split_once('?').map_or("", |(_, fields)| fields);
                let fields = percent_decode_str(fields).decode_utf8_lossy().to_lowercase();
                let question = "Write this mail? The link may attach one of your files";
                (Helper::Email, fields.contains("attach").then(|| question.to_owned()))
            }
            "file" => match local_path(rest, machine) {
                Some(path) if path.is_absolute() => return Self::of(&Target::Path(path), machine),
                Some(_) => return Err("it names no absolute path"),
                None => (Helper::Url, Some("Open this file of another computer?".to_owned())),
            },
            other => {
                (Helper::Url, Some(format!("Open this {other}: link? It may start any program")))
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
pub(super) fn location(target: &Target, machine: &Machine) -> Option<OsString> {
    let Opening { helper, argument, .. } = Opening::of(target, machine).ok()?;
    let is_web = |scheme: &str| ["http", "https"].iter().any(|it| it.eq_ignore_ascii_case(scheme));
    (matches!(helper, Helper::File) || argument.to_str().and_then(scheme).is_some_and(is_web))
        .then_some(argument)
}

impl Workspace {
    pub fn set_machine(&mut self, machine: Machine) {
        self.machine = machine;
    }

    pub(in crate::ui) fn open_link(&mut self, target: &Target) {
        let Opening { helper, argument, question } = match Opening::of(target, &self.machine) {
            Ok(opening) => opening,
            Err(reason) => return self.warn(format!("Cannot open the link: {reason}")),
        };
        let run = move |workspace: &mut Self| workspace.run_link_helper(helper, argument);
        let Some(question) = question else { return run(self) };
        let details =
            Preview::of(target).plain_lines(Confirm::cells(&self.theme), Confirm::MAX_DETAILS);
        self.confirm(question, details, "Open", run);
    }

    fn run_link_helper(&mut self, helper: Helper, argument: OsString) {
        let links = &self.settings.links;
        let (key, words) = match helper {
            Helper::Url => ("url_helper", &links.url_helper),
            Helper::File => ("file_helper", &links.file_helper),
            Helper::Email => ("email_helper", &links.email_helper),
        };
        if words.is_empty() {
            return self.warn(format!("Cannot open the link: links.{key} names no program"));
        }
        let words = words.iter().map(OsString::from).chain([argument]).collect();
        self.effects.push(Effect::RunHelper(words));
    }

    pub(in crate::ui) fn copy_link(&mut self, text: String) {
        self.set_selection(Selection::Clipboard, text);
        self.notify("Copied");
    }
}
