//! One pane as its keeper holds it.
//!
//! The item's body is a line of JSON, and then input that the program has yet to get. Its
//! descriptors are the journal, the album if there is one, and for a program that runs the
//! terminal's master and slave and what tells of its exit.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use rushlight_keeper::{Item, Journal, Link, RECORD_KEY};
use serde::{Deserialize, Serialize};

use super::album::Album;
use crate::app::control::Forward;
use crate::app::program::PtyProgram;
use crate::pty::{ExitWatch, Pty};
use crate::session::{Pane, PaneContents, PaneId, Session};
use crate::term::Material;

/// A video that comes as pictures must not have each frame copied.
const ALBUM_INTERVAL: Duration = Duration::from_millis(250);

/// Each picture and each step of a resize asks for a checkpoint. One waits this many times as long
/// as the last took, so that a long history does not slow a video down.
const REST_PER_CHECKPOINT: u32 = 30;

/// How long after the last checkpoint the memory of the earlier ones is given back.
const TRIM_DELAY: Duration = Duration::from_secs(1);

#[derive(Serialize, Deserialize)]
struct Label {
    has_album: bool,
    pid: Option<u32>,
    forward: Option<OsString>,
}

pub(super) fn key_of(id: PaneId) -> u64 {
    RECORD_KEY + id.number()
}

pub(super) struct KeptPane {
    journal: Journal,
    album: Option<Album>,
    /// The pane's count of edits at the checkpoint.
    edits: u64,
    /// The keeper holds a terminal for it.
    has_program: bool,
    /// The checkpoint may name pictures that the album lacks.
    album_is_behind: bool,
    album_rests_until: Instant,
    trim_at: Option<Instant>,
    edits_rest_until: Instant,
    /// The terminal has been edited during that rest.
    is_edited: bool,
}

/// What a pane is saved with.
pub(super) struct Saver<'a> {
    pub(super) link: &'a Link,
    pub(super) session: &'a Session,
    /// Kept between checkpoints, so that a flood does not allocate for each.
    pub(super) buffer: &'a mut Vec<u8>,
}

impl KeptPane {
    /// Gives the keeper a pane. `attempts` is for output that an earlier owner left unparsed.
    pub(super) fn new(pane: &Pane, attempts: u64, saver: &mut Saver<'_>) -> io::Result<Self> {
        let mut checkpoint = Vec::new();
        pane.terminal().checkpoint(&mut checkpoint);
        let backlog = pane.program::<PtyProgram>().map_or(&[][..], PtyProgram::backlog);
        let mut kept = Self {
            journal: Journal::new(&checkpoint, backlog, attempts)?,
            album: None,
            edits: pane.edits(),
            has_program: false,
            album_is_behind: false,
            album_rests_until: saver.session.now(),
            trim_at: None,
            edits_rest_until: saver.session.now(),
            is_edited: false,
        };
        kept.update_album(pane, saver)?;
        kept.store(pane, &[], saver.link)?;
        Ok(kept)
    }

    /// Takes up what an earlier owner has left. Also returns the `attempts` for [`new`](Self::new).
    pub(super) fn open(Item { body, fds }: Item) -> io::Result<(PaneContents, u64)> {
        let line_end = body.iter().position(|&byte| byte == b'\n').unwrap_or(body.len());
        let label: Label = serde_json::from_slice(&body[..line_end])?;
        let mut fds = fds.into_iter();
        let mut next = || fds.next().ok_or(io::ErrorKind::InvalidData);
        // A screen that cannot be read must not cost the program.
        let journal = Journal::recover(next()?).unwrap_or_default();
        let mut pictures = BTreeMap::new();
        if label.has_album {
            pictures = Album::read(next()?).unwrap_or_default();
        }
        let mut contents = PaneContents {
            checkpoint: journal.checkpoint,
            replay: journal.parsed,
            pictures,
            program: None,
            early_input: body.get(line_end + 1..).unwrap_or_default().to_vec(),
        };
        if let Some(pid) = label.pid {
            let mut pty = Pty::adopt(next()?, next()?, pid);
            pty.queue_input(std::mem::take(&mut contents.early_input));
            let exit = next().ok().map(ExitWatch::new).or_else(|| ExitWatch::of_process(pid));
            let forward = label.forward.map(|link| Forward::at(link.into()));
            let mut program = PtyProgram::watched(pty, exit).with_forward(forward);
            program.hold_back(&journal.unparsed);
            contents.program = Some(Box::new(program));
        }
        Ok((contents, journal.attempts))
    }

    pub(super) fn journal(&mut self) -> &mut Journal {
        &mut self.journal
    }

    fn store(&mut self, pane: &Pane, unsent: &[u8], link: &Link) -> io::Result<()> {
        let program = pane.program::<PtyProgram>();
        let mut fds = vec![self.journal.as_fd()];
        fds.extend(self.album.as_ref().map(AsFd::as_fd));
        if let Some(program) = program {
            fds.extend([program.pty().as_fd(), program.pty().slave()]);
            fds.extend(program.exit_fd());
        }
        let mut body = serde_json::to_vec(&Label {
            has_album: self.album.is_some(),
            pid: program.map(|program| program.pty().first_pid()),
            forward: program.and_then(PtyProgram::forward).map(|it| it.link().into()),
        })?;
        body.push(b'\n');
        body.extend(unsent);
        link.store(key_of(pane.id()), &body, &fds)?;
        self.has_program = program.is_some();
        Ok(())
    }

    pub(super) fn checkpoint(&mut self, pane: &Pane, saver: &mut Saver<'_>) -> io::Result<()> {
        saver.buffer.clear();
        pane.terminal().checkpoint(saver.buffer);
        self.journal.checkpoint(saver.buffer)?;
        self.edits = pane.edits();
        self.album_is_behind = true;
        self.trim_at = Some(saver.session.now() + TRIM_DELAY);
        Ok(())
    }

    /// Brings what the keeper holds up to date. It costs next to nothing if that is so already.
    pub(super) fn follow(&mut self, pane: &Pane, saver: &mut Saver<'_>) -> io::Result<()> {
        let now = saver.session.now();
        let is_time_to_trim = self.trim_at.is_some_and(|at| at <= now);
        let is_edit_due = pane.edits() != self.edits && self.edits_rest_until <= now;
        // A checkpoint would do the rest of a resize in one step.
        let may_save = !pane.terminal().is_rewrapping();
        if may_save && (is_edit_due || (is_time_to_trim && self.journal.has_news())) {
            let began = Instant::now();
            self.checkpoint(pane, saver)?;
            self.edits_rest_until = now + began.elapsed() * REST_PER_CHECKPOINT;
        }
        self.is_edited = pane.edits() != self.edits;
        if is_time_to_trim {
            self.trim_at = None;
            *saver.buffer = Vec::new();
            self.journal.trim()?;
        }
        let mut has_changed = self.has_program != pane.processes().is_some();
        if self.album_is_behind && self.album_rests_until <= now {
            has_changed |= self.update_album(pane, saver)?;
        }
        if has_changed {
            self.store(pane, &[], saver.link)?;
        }
        Ok(())
    }

    /// Saves all, so that the next owner has nothing to replay and no input is lost.
    pub(super) fn hand_over(&mut self, pane: &Pane, saver: &mut Saver<'_>) -> io::Result<()> {
        if pane.edits() != self.edits || self.journal.has_news() {
            self.checkpoint(pane, saver)?;
        }
        self.update_album(pane, saver)?;
        let unsent = pane.program::<PtyProgram>().map(|program| program.pty().unsent());
        self.store(pane, &unsent.unwrap_or_else(|| pane.early_input()), saver.link)
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        let album = self.album_is_behind.then_some(self.album_rests_until);
        [self.trim_at, album, self.is_edited.then_some(self.edits_rest_until)]
            .into_iter()
            .flatten()
            .min()
    }

    /// Returns whether the album is another file now.
    fn update_album(&mut self, pane: &Pane, saver: &Saver<'_>) -> io::Result<bool> {
        self.album_is_behind = false;
        let mut pictures = pane.terminal().pictures();
        pictures.retain(|id| match saver.session.store().material(id) {
            Some(Material::Pending) => {
                self.album_is_behind = true;
                self.album_rests_until = saver.session.now() + ALBUM_INTERVAL;
                false
            }
            Some(Material::Missing(_)) | None => false,
            Some(_) => true,
        });
        let numbers = pictures.iter().map(|id| id.number());
        let mut is_new = self.album.take_if(|album| album.is_mostly_stale(numbers)).is_some();
        for id in pictures {
            let album = match &mut self.album {
                Some(album) => album,
                none => {
                    is_new = true;
                    none.insert(Album::new()?)
                }
            };
            if !album.has(id.number())
                && let Some(material) = saver.session.store().export(&id)
            {
                album.add(id.number(), &material)?;
                self.album_rests_until = saver.session.now() + ALBUM_INTERVAL;
            }
        }
        Ok(is_new)
    }
}
