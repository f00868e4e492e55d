//! Asking the terminal what it is and what it can do.
//!
//! Every terminal answers DA1, and answers in order. So each batch of questions ends with DA1, and
//! a question that is not understood costs no time-out.

use std::env;
use std::time::Duration;

use crate::error::{Error, Result};
use crate::pixels::Encoder;
use crate::tty::{Session, Tty, TtyOptions};

const REPLY_TIMEOUT: Duration = Duration::from_secs(5);
/// How much is kept of whatever arrives before the end of a reply.
const MAX_REPLY_BYTES: usize = 4096;
const MAX_CELL_PIXELS: u32 = 1024;
const DEFAULT_COLUMNS: u32 = 80;
const DEFAULT_CELL: (u32, u32) = (8, 16);

const DA1: &str = "\x1b[c";
const DA1_REPLY: &str = "\x1b[?";
const SIXEL_ATTRIBUTE: u32 = 4;
const TERMINOLOGY_UNIT_ID: &str = "\x1bP!|7E7E5459\x1b\\";
/// The terminals that are known to show iTerm2's pictures, for which there is no query.
const ITERM2_TERMINALS: [&str; 4] = ["Rushlight", "iTerm2", "WezTerm", "mintty"];

/// What the terminal has said about itself in answer to the first batch of queries.
pub(crate) struct Identity {
    terminology: bool,
    sixel: bool,
    iterm2: bool,
    is_within_line: bool,
    cell: Option<(u32, u32)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub(crate) columns: u32,
    /// Width and height in pixels.
    pub(crate) cell: (u32, u32),
}

#[derive(Clone, Copy)]
pub(crate) struct SixelLimits {
    pub(crate) colours: usize,
    pub(crate) pixels: Option<(u32, u32)>,
}

impl Identity {
    pub(crate) fn ask(session: &mut Session<'_>) -> Result<Self> {
        let reply = ask(session, "\x1b[=c\x1b[>q\x1b[16t\x1b[6n")?;
        let named = |name| reply.contains(&format!("\x1bP>|{name}"));
        let attributes = numbers(&reply, DA1_REPLY, 'c').unwrap_or_default();
        Ok(Self {
            terminology: reply.contains(TERMINOLOGY_UNIT_ID),
            sixel: attributes.iter().skip(1).any(|&attribute| attribute == SIXEL_ATTRIBUTE),
            iterm2: ITERM2_TERMINALS.into_iter().any(named),
            is_within_line: pair(numbers(&reply, "\x1b[", 'R'))
                .is_some_and(|(_, column)| column > 1),
            cell: pair(numbers(&reply, "\x1b[6;", 't')).and_then(|(high, wide)| cell(wide, high)),
        })
    }

    pub(crate) fn speaks_terminology(&self) -> bool {
        self.terminology
    }

    pub(crate) fn speaks_iterm2(&self) -> bool {
        self.iterm2
    }

    /// Whether something has been printed on the cursor's line.
    pub(crate) fn is_within_line(&self) -> bool {
        self.is_within_line
    }

    pub(crate) fn require_terminology(&self) -> Result<()> {
        if self.terminology {
            return Ok(());
        }
        Err(Error::Unsuitable(if env::var_os("TMUX").or(env::var_os("STY")).is_some() {
            "tmux and screen do not pass on Terminology's escapes; run this outside them"
        } else {
            "this terminal does not speak Terminology's escapes; Rushlight does, except in a kiosk"
        }))
    }

    /// Finds the best way to send pixels that the terminal knows.
    pub(crate) fn ask_encoder(&self, session: &mut Session<'_>) -> Result<Encoder> {
        Ok(if self.ask_kitty(session)? {
            Encoder::Kitty
        } else if self.iterm2 {
            Encoder::Iterm2
        } else if self.sixel {
            Encoder::Sixel(self.ask_sixel_limits(session)?)
        } else {
            Encoder::HalfBlocks
        })
    }

    fn ask_kitty(&self, session: &mut Session<'_>) -> Result<bool> {
        // Terminology itself, which has no sixel, would print the question, and a multiplexer
        // would take it for a title.
        let term = env::var("TERM").unwrap_or_default();
        let is_multiplexer = ["tmux", "screen"].iter().any(|name| term.starts_with(name));
        if (self.terminology && !self.sixel) || is_multiplexer {
            return Ok(false);
        }
        let reply = ask(session, "\x1b_Gi=1,a=q,t=d,f=24,s=1,v=1;AAAA\x1b\\")?;
        Ok(reply.contains("\x1b_Gi=1;OK"))
    }

    /// Asks with XTSMGRAPHICS how many colours and pixels a sixel picture may have.
    pub(crate) fn ask_sixel_limits(&self, session: &mut Session<'_>) -> Result<SixelLimits> {
        let reply = if self.sixel { ask(session, "\x1b[?1;1;0S\x1b[?2;1;0S")? } else { "".into() };
        let colours = numbers(&reply, "\x1b[?1;0;", 'S').and_then(|list| list.first().copied());
        Ok(SixelLimits {
            colours: colours.unwrap_or(256).clamp(2, 256) as usize,
            pixels: pair(numbers(&reply, "\x1b[?2;0;", 'S')).filter(|&(x, y)| x > 0 && y > 0),
        })
    }

    pub(crate) fn ask_grid(&self, tty: &Tty, session: &mut Session<'_>) -> Result<Grid> {
        let window = tty.window_size()?;
        let columns = u32::from(window.ws_col);
        if self.terminology
            && (self.cell.is_none() || columns == 0)
            && let Some(grid) = ask_terminology_grid(session)?
        {
            return Ok(grid);
        }
        let each = |pixels: u16, cells| u32::from(pixels.checked_div(cells).unwrap_or(0));
        let from_window =
            cell(each(window.ws_xpixel, window.ws_col), each(window.ws_ypixel, window.ws_row));
        Ok(Grid {
            columns: if columns == 0 { DEFAULT_COLUMNS } else { columns },
            cell: self.cell.or(from_window).unwrap_or(DEFAULT_CELL),
        })
    }
}

/// Opens the terminal, which has to speak Terminology's escapes.
pub(crate) fn connect(options: &TtyOptions) -> Result<Tty> {
    let tty = Tty::open(options)?;
    Identity::ask(&mut tty.begin_query()?)?.require_terminology()?;
    Ok(tty)
}

/// The answer to `qs` is bare digits, to which a typed digit would add itself. With a DA1 on each
/// side, only what the terminal wrote between the two is read.
fn ask_terminology_grid(session: &mut Session<'_>) -> Result<Option<Grid>> {
    session.send(format!("{DA1}\x1b}}qs\0{DA1}").as_bytes())?;
    read_through_da1(session)?;
    let reply = read_through_da1(session)?;
    let end = reply.find(|next: char| !next.is_ascii_digit() && next != ';').unwrap_or(0);
    Ok(match parameters(&reply[..end]).as_deref() {
        Some(&[columns @ 1..=65_535, _, wide, high]) => {
            cell(wide, high).map(|cell| Grid { columns, cell })
        }
        _ => None,
    })
}

fn ask(session: &mut Session<'_>, questions: &str) -> Result<String> {
    session.check_signals()?;
    session.send(format!("{questions}{DA1}").as_bytes())?;
    read_through_da1(session)
}

fn read_through_da1(session: &mut Session<'_>) -> Result<String> {
    let deadline = session.deadline(REPLY_TIMEOUT, "answer");
    let mut reply = String::new();
    while !(reply.ends_with('c') && numbers(&reply, DA1_REPLY, 'c').is_some()) {
        keep(&mut reply, session.receive(deadline)?);
    }
    Ok(reply)
}

fn keep(reply: &mut String, byte: u8) {
    if reply.len() == 2 * MAX_REPLY_BYTES {
        reply.drain(..MAX_REPLY_BYTES);
    }
    reply.push(if byte.is_ascii() { byte.into() } else { ' ' });
}

/// The parameters of the first well-formed sequence that has this start and end.
fn numbers(reply: &str, start: &str, end: char) -> Option<Vec<u32>> {
    reply.split(start).skip(1).find_map(|rest| parameters(rest.split_once(end)?.0))
}

fn parameters(list: &str) -> Option<Vec<u32>> {
    list.split(';').map(|item| if item.is_empty() { Some(0) } else { item.parse().ok() }).collect()
}

fn pair(list: Option<Vec<u32>>) -> Option<(u32, u32)> {
    <[u32; 2]>::try_from(list?).ok().map(Into::into)
}

fn cell(wide: u32, high: u32) -> Option<(u32, u32)> {
    [wide, high].iter().all(|side| (2..=MAX_CELL_PIXELS).contains(side)).then_some((wide, high))
}

/// Whether the terminal sees the files that this program sees.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileAccess {
    Here,
    Elsewhere,
    /// There is no telling, as under sudo or in a container.
    Unknown,
}

impl FileAccess {
    pub(crate) fn guess() -> Self {
        let is_set = |name| env::var_os(name).is_some_and(|value| !value.is_empty());
        // The terminal's variables come first: ssh does not pass them on, while a terminal that
        // was started from an ssh session does pass on those of ssh.
        if is_set("TERMINOLOGY") || env::var_os("TERM_PROGRAM").is_some_and(|x| x == "rushlight") {
            Self::Here
        } else if ["SSH_CONNECTION", "SSH_CLIENT", "SSH_TTY"].into_iter().any(is_set) {
            Self::Elsewhere
        } else {
            Self::Unknown
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_oldest_input_is_dropped_past_8_kib() {
        let mut reply = String::from("first");
        (5..8192).for_each(|_| keep(&mut reply, 0xff));
        assert!(reply.starts_with("first"));
        keep(&mut reply, b'c');
        assert_eq!(reply, " ".repeat(4096) + "c");
    }
}
