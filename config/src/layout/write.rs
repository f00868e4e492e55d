//! From a layout to a file's text.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use toml_writer::{ToTomlValue, TomlStringBuilder};

use super::{FORMAT_VERSION, Layout, MIN_SHARE, Node, Pane, Split, read};
use crate::text_file::{TextFile, check_size};
use crate::{Error, Folders};

/// A job with a longer command line is left out.
const MAX_JOB_BYTES: usize = 512;

pub(super) fn write(layout: &Layout, folders: &Folders) -> Result<String, Error> {
    let mut text = format!("# Start with: rushlight --layout FILE\nversion = {FORMAT_VERSION}\n");
    for (index, tab) in layout.tabs.iter().enumerate() {
        let active = (index == layout.active && layout.tabs.len() > 1).then_some("active = true");
        write_node(&mut text, tab, 0, active.map(Into::into), folders)?;
    }
    check_size(text.as_bytes()).map_err(Error::new)?;
    read::read(&TextFile::from_bytes(text.as_bytes(), Path::new("layout"))?, folders)?;
    Ok(text)
}

/// Appends a node and its parts to `text`. `first` is a line from the node's parent, such as its
/// share, which goes right under the heading.
fn write_node(
    text: &mut String,
    node: &Node,
    depth: usize,
    first: Option<String>,
    folders: &Folders,
) -> Result<(), Error> {
    let mut lines = vec![format!("[[tab{}]]", ".pane".repeat(depth))];
    lines.extend(first);
    match node {
        Node::Pane(pane) => lines.extend(pane_lines(pane, folders)?),
        Node::Split(split, _) => {
            lines.push(format!("split = \"{}\"", Split::NAMES[*split as usize]))
        }
    }
    text.push('\n');
    text.extend(lines.iter().map(|line| format!("{}{line}\n", "  ".repeat(depth))));
    let Node::Split(_, parts) = node else { return Ok(()) };
    parts.iter().try_for_each(|(share, part)| {
        let percent = ((share * 10_000.0).round() / 100.0).max(MIN_SHARE);
        write_node(text, part, depth + 1, Some(format!("share = {percent}")), folders)
    })
}

fn pane_lines(pane: &Pane, folders: &Folders) -> Result<Vec<String>, Error> {
    let mut lines = Vec::new();
    if let Some(title) = &pane.title {
        lines.push(format!("title = {}", quote(title.as_ref())?));
    }
    if let Some(directory) = &pane.directory {
        let in_home = folders.home().and_then(|home| directory.strip_prefix(home).ok());
        let short = in_home.map(|rest| Path::new("~").iter().chain(rest).collect());
        let directory = short.unwrap_or_else(|| directory.clone());
        lines.push(format!("directory = {}", quote(directory.as_os_str())?));
    }
    if !pane.command.is_empty() {
        lines.push(command(&pane.command)?);
    } else if !pane.job.is_empty() {
        let job = command(&pane.job).ok().filter(|line| line.len() <= MAX_JOB_BYTES);
        lines.extend(job.map(|line| format!("# {line}")));
    }
    if pane.focus {
        lines.push("focus = true".into());
    }
    Ok(lines)
}

fn command(words: &[OsString]) -> Result<String, Error> {
    let words = words.iter().map(|word| quote(word)).collect::<Result<Vec<_>, _>>()?;
    Ok(match words.as_slice() {
        [line] => format!("command = {line}"),
        _ => format!("command = [{}]", words.join(", ")),
    })
}

/// Quotes text for TOML. The result is always one line, so that nothing in it can escape from a
/// comment.
fn quote(text: &OsStr) -> Result<String, Error> {
    let unfit = || Error::new(format!("{} is not UTF-8, which TOML needs", text.display()));
    Ok(TomlStringBuilder::new(text.to_str().ok_or_else(unfit)?).as_basic().to_toml_value())
}
