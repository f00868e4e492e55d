//! Getting past faults of syntax, by blanking each statement that has one.

use std::ops::Range;

use toml_edit::Document;

use crate::Error;
use crate::text_file::TextFile;
use crate::toml_file::syntax_error;

/// How often the text is parsed before the whole file is given up.
const MAX_ATTEMPTS: usize = 200;

/// Lines that have been blanked.
pub(super) struct Skipped {
    pub offset: usize,
    pub fault: Error,
    /// The key that each line seems to set, with its section.
    pub keys: Vec<String>,
}

/// Blanks broken statements until `file` is valid TOML. The rest keeps its offsets. If that takes
/// too many attempts, the first fault is returned as the error.
pub(super) fn blank_broken_statements(file: &mut TextFile) -> Result<Vec<Skipped>, Error> {
    let mut skipped: Vec<Skipped> = Vec::new();
    // The parser may stumble lines after a quote or bracket was left open. So the text is cut
    // shorter until it parses, and the statement at the cut is the broken one.
    let mut end = file.text().len();
    let mut faults: Vec<(usize, Error)> = Vec::new();
    for _ in 0..MAX_ATTEMPTS {
        let text = file.text()[..end].trim_end_matches([' ', '\t', '\n']);
        if let Err(error) = Document::parse(text) {
            let at = error.span().map_or(text.len(), |span| span.start);
            let at = text.floor_char_boundary(at.min(text.len().saturating_sub(1)));
            end = line_start(text, at);
            while !faults.is_empty() && end > 0 && !starts_statement(&text[end..]) {
                end = line_start(text, end - 1);
            }
            faults.push((at, syntax_error(file, &error)));
            continue;
        }
        if faults.is_empty() {
            return Ok(skipped);
        }
        let broken = end..statement_end(file.text(), end);
        // A fault that lies within the statement says more than that it is unfinished.
        let within = faults.iter().position(|(at, _)| broken.contains(at));
        let (_, fault) = faults.swap_remove(within.unwrap_or(faults.len() - 1));
        skipped.push(Skipped { offset: end, fault, keys: keys_in(file.text(), broken.clone()) });
        file.blank(broken);
        faults.clear();
        end = file.text().len();
    }
    let mut faults = skipped
        .into_iter()
        .map(|statement| statement.fault)
        .chain(faults.into_iter().map(|it| it.1));
    Err(faults.next().unwrap_or_else(|| Error::new("it has too many faults").in_file(file.path())))
}

fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind('\n').map_or(0, |end| end + 1)
}

fn first_line(text: &str) -> &str {
    text.lines().next().unwrap_or_default().trim()
}

/// The name in `[name]`, however its brackets are broken.
fn header_name(line: &str) -> Option<&str> {
    let line = line.split('#').next()?.trim();
    let name = line.trim_matches(['[', ']', ' ']);
    let has_bracket = line.starts_with('[') || line.ends_with(']');
    let is_name = name.starts_with(char::is_alphabetic) && !name.contains(['=', ',']);
    (has_bracket && is_name).then_some(name)
}

/// Whether the first line of `text` starts a statement, and does not just continue a list.
fn starts_statement(text: &str) -> bool {
    let line = first_line(text);
    header_name(line).is_some() || (line.contains('=') && !line.starts_with(['{', '#']))
}

/// Finds the end of the statement at `start`. A broken header takes its whole section along, since
/// its keys would otherwise count for the section before.
fn statement_end(text: &str, start: usize) -> usize {
    let is_header = |rest: &str| header_name(first_line(rest)).is_some();
    let is_next = if is_header(&text[start..]) { is_header } else { starts_statement };
    let mut starts = text[start..].match_indices('\n').map(|(at, _)| start + at + 1);
    starts.find(|&next| is_next(&text[next..])).unwrap_or(text.len())
}

fn keys_in(text: &str, lines: Range<usize>) -> Vec<String> {
    let mut section = text[..lines.start].lines().rev().find_map(header_name);
    let mut keys = Vec::new();
    for line in text[lines].lines().map(str::trim) {
        if let Some(name) = header_name(line) {
            section = Some(name);
        } else if !line.is_empty() && !line.starts_with('#') {
            let name = line.split(['=', ':', ' ', '\t']).next().unwrap_or_default();
            let name = name.trim_matches(['"', '\'']);
            keys.push(section.map_or(name.to_owned(), |section| format!("{section}.{name}")));
        }
    }
    keys
}
