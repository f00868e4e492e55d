//! One terminal, its program, and its place in the window.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use rushlight_backends::Rect;
use rushlight_base::language::translate;
use rushlight_base::{tr, tr_noop};
use rushlight_config::{Settings, places_for};
use rushlight_media::{Medium, Scale, Source, Ticket, Transfer};
use serde::{Deserialize, Serialize};

use super::activity::{Activity, Caption, Missed};
use super::animation::AnimationClock;
use super::connection::Connection;
use super::decorations::Decorations;
use super::mode_owners::Bracketing;
use super::named::{Location, Named};
use super::overrides::Overrides;
use super::program::{Input, Launch, Processes, Program};
use super::saved::{PaneContents, SavedPane};
use super::tabs::RemoteTab;
use super::{SessionEvent, Shared};
use crate::term::{
    Arrival, DecodeFailure, Dimensions, Event, Material, Modes, PictureId, Position, RowFlags,
    Selection, SelectionQuery, Terminal, TextEncoding,
};

/// How long a pane's output waits for a picture in it to be decoded.
const DECODE_TIMEOUT: Duration = Duration::from_secs(5);

const NO_FILES: &str = tr_noop!("Files cannot be shown here");

/// How long a program may hold the screen for a synchronized update.
const UPDATE_TIMEOUT: Duration = Duration::from_secs(1);

/// Counts from 1 in each session, and is never used twice there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct PaneId(u64);

impl PaneId {
    pub fn from_number(number: u64) -> Self {
        Self(number)
    }

    pub fn number(self) -> u64 {
        self.0
    }
}

/// What the interface can ask of a pane.
pub enum PaneCommand {
    Send(Input),
    Signal(u8),
    /// Kills the program with all of its process group, and the foreground job.
    Kill,
    /// Has the terminal read the user's own text.
    Interpret(String),
    ScrollTo(u64),
    ScrollBy(i64),
    Select(Option<Selection>),
    AnswerSelection(SelectionQuery, String),
    FocusChanged(bool),
    ClearHistory,
    Reset,
    /// Sets the user's title. An empty one gives way to the program's.
    Rename(String),
    /// Sets the title as the program would.
    SetTitle(String),
    SetEncoding(TextEncoding),
    ToggleMiniview,
    /// Notes that the program cannot start in this directory until a file system answers.
    MarkStalled(PathBuf),
    ClearStalled,
    SetRemoteTabs(Vec<RemoteTab>),
    /// Changes settings for this pane alone. A picture is also sought in the directory.
    Override(Vec<(String, String)>, Option<PathBuf>),
    /// Shows the user's choice behind the text.
    SetBackground(Option<Location>),
    /// Shows the user's choice in a popup.
    Preview(Location),
    DismissPopup,
    TypePastPopup,
    Answer(bool),
    EndDismissal,
}

/// Where a pane lies in its window.
#[derive(Clone, Copy, Default)]
pub struct Place {
    /// With the margins.
    pub area: Rect,
    /// The cells alone.
    pub grid: Rect,
    pub is_shown: bool,
}

pub struct Pane {
    id: PaneId,
    terminal: Terminal,
    launch: Launch,
    connection: Connection,
    place: Place,
    activity: Activity,
    has_miniview: bool,
    /// The tabs of the multiplexer that it was opened for. They are empty until that has answered.
    remote_tabs: Option<Vec<RemoteTab>>,
    decorations: Decorations,
    overrides: Overrides,
    /// When a synchronized update that is under way will be shown unfinished.
    update_deadline: Option<Instant>,
    /// The picture that the output waits for, and when it will be given up.
    awaited: Option<(Ticket, Instant)>,
    animation: AnimationClock,
    /// Counts the changes to the terminal that replaying its output would not bring back.
    edits: u64,
    /// Counts the changes to what is saved besides the terminal.
    revision: u64,
}

impl Pane {
    pub(super) fn new(id: PaneId, launch: Launch, shared: &Shared) -> Self {
        Self {
            id,
            terminal: shared.new_terminal(Dimensions::of_grid(0, 0)),
            launch,
            connection: Connection::new(),
            place: Place::default(),
            activity: Activity::default(),
            has_miniview: shared.settings.history.miniview,
            remote_tabs: None,
            decorations: Decorations::default(),
            overrides: Overrides::default(),
            update_deadline: None,
            awaited: None,
            animation: AnimationClock::default(),
            edits: 0,
            revision: 0,
        }
    }

    pub(super) fn save(&self) -> SavedPane {
        let background = self.decorations.background();
        SavedPane {
            id: self.id,
            launch: self.launch.clone(),
            ended: self.ended(),
            // A pager's text is not saved, and is still in the pane that it came from.
            is_stalled: self.is_stalled() && self.launch.input.is_none(),
            has_miniview: self.has_miniview,
            remote_tabs: self.remote_tabs.clone(),
            mode_owners: self.connection.mode_owners().clone(),
            overrides: self.overrides.values().clone(),
            background: background.named().map(|named| named.location().clone()),
            opacity: background.opacity(),
        }
    }

    pub(super) fn restore(
        saved: SavedPane,
        contents: Option<PaneContents>,
        shared: &mut Shared,
    ) -> Self {
        let mut pane = Self::new(saved.id, saved.launch, shared);
        pane.has_miniview = saved.has_miniview;
        pane.remote_tabs = saved.remote_tabs;
        // A value that this release does not know costs only the overrides.
        _ = pane.overrides.set(saved.overrides.into_iter().collect(), &shared.settings);
        let background = pane.decorations.background_mut();
        background.set_opacity(saved.opacity);
        if let Some(location) = saved.background {
            background.replace_picture(Some(Named::new(location, &mut shared.store)));
        }
        if saved.is_stalled {
            let unsent = contents.map(|contents| contents.early_input);
            pane.connection = Connection::resume_stalled(unsent.unwrap_or_default());
            return pane;
        }
        let Some(mut contents) = contents else {
            pane.connection.end(saved.ended.unwrap_or(1));
            return pane;
        };
        pane.connection =
            Connection::resume(contents.program.take(), saved.ended, saved.mode_owners);
        match contents.rebuild(shared) {
            Ok((terminal, events)) => {
                pane.terminal = terminal;
                // The last owner may have died between resizing the one and the other.
                if let Some(program) = pane.connection.program_mut() {
                    _ = program.resize(pane.terminal.size());
                }
                for event in events {
                    pane.handle(event, false, shared);
                }
            }
            Err(cause) => shared.warn(tr!("The text of a pane is lost: {cause}", cause)),
        }
        pane
    }

    /// Changes whenever the terminal has been changed by anything but output.
    pub fn edits(&self) -> u64 {
        self.edits + self.connection.mode_owners().swaps()
    }

    /// Changes whenever what is saved besides the terminal may have changed.
    pub fn revision(&self) -> u64 {
        self.revision + self.connection.mode_owners().revision()
    }

    pub fn id(&self) -> PaneId {
        self.id
    }

    pub fn terminal(&self) -> &Terminal {
        &self.terminal
    }

    pub fn launch(&self) -> &Launch {
        &self.launch
    }

    pub fn area(&self) -> Rect {
        self.place.area
    }

    pub fn grid(&self) -> Rect {
        self.place.grid
    }

    pub fn is_shown(&self) -> bool {
        self.place.is_shown
    }

    pub fn missed(&self) -> Missed {
        self.activity.missed()
    }

    pub fn caption(&self) -> &Caption {
        self.activity.caption()
    }

    pub fn feeds(&self) -> u64 {
        self.activity.feeds()
    }

    pub fn has_miniview(&self) -> bool {
        self.has_miniview
    }

    pub fn decorations(&self) -> &Decorations {
        &self.decorations
    }

    pub fn overrides(&self) -> &Overrides {
        &self.overrides
    }

    pub fn has_multiplexer(&self) -> bool {
        self.remote_tabs.is_some()
    }

    /// There are none until the multiplexer has answered, and none after it has ended.
    pub fn remote_tabs(&self) -> &[RemoteTab] {
        match &self.remote_tabs {
            Some(tabs) if self.ended().is_none() => tabs,
            _ => &[],
        }
    }

    /// Whether a synchronized update is under way, during which the screen must not be drawn.
    pub fn is_frozen(&self) -> bool {
        self.update_deadline.is_some()
    }

    /// While this holds the pane must be fed no more: where its cursor goes, and what it is
    /// answered, depend on a picture that is being decoded.
    pub fn awaits_picture(&self) -> bool {
        self.awaited.is_some()
    }

    /// The exit code, while the pane is held open after its program's end.
    pub fn ended(&self) -> Option<u8> {
        self.connection.exit_code()
    }

    pub fn is_starting(&self) -> bool {
        self.connection.program().is_none() && self.ended().is_none()
    }

    pub fn is_stalled(&self) -> bool {
        self.connection.is_stalled()
    }

    pub fn early_input(&self) -> Vec<u8> {
        self.connection.early_input()
    }

    pub fn processes(&self) -> Option<&dyn Processes> {
        Some(self.connection.program()?.processes())
    }

    /// The program as the type that it was started as, for the event loop that reads from it.
    pub fn program<T: Program>(&self) -> Option<&T> {
        (self.connection.program()? as &dyn Any).downcast_ref()
    }

    pub fn program_mut<T: Program>(&mut self) -> Option<&mut T> {
        (self.connection.program_mut()? as &mut dyn Any).downcast_mut()
    }

    pub fn bracketing(&self) -> Bracketing {
        self.connection.bracketing(&self.terminal)
    }

    /// The user's title, or else the program's.
    pub fn title(&self) -> Option<&str> {
        let remote = self.remote_tabs.iter().flatten().find(|tab| tab.is_current);
        let programs = remote.map_or(self.terminal.title(), |tab| &tab.title);
        Some(self.launch.title.as_deref().unwrap_or(programs)).filter(|title| !title.is_empty())
    }

    /// What OSC 7 named, if that is a directory on this machine, or else what the kernel says.
    pub fn directory(&self) -> Option<PathBuf> {
        directory_of(&self.connection, &self.terminal, &self.launch)
    }

    pub fn job(&self) -> Option<String> {
        self.processes()?.job()
    }

    pub fn takes_input(&self) -> bool {
        self.ended().is_none() && !self.decorations.holds_input()
    }

    /// Every picture that it refers to.
    pub fn pictures(&self) -> Vec<PictureId> {
        let mut pictures = self.terminal.pictures();
        pictures.extend(self.decorations.pictures().cloned());
        pictures
    }

    pub fn deadline(&self, now: Instant) -> Option<Instant> {
        let deadlines = [
            self.update_deadline,
            self.awaited.map(|(_, until)| until),
            self.connection.resize_due(),
            self.animation.deadline().filter(|_| self.is_shown()),
            self.activity.caption_due(),
            self.terminal.is_rewrapping().then_some(now),
        ];
        deadlines.into_iter().flatten().min()
    }

    /// How far a page scrolls. One line of the last page stays in view.
    pub fn page_lines(&self) -> i64 {
        self.terminal.size().rows.max(2) as i64 - 1
    }

    /// Whether the view has left the screen for the history.
    pub fn is_scrolled_back(&self) -> bool {
        self.terminal.view().start != self.terminal.screen_top()
    }

    /// Where the cursor is in the window, if it is in view.
    pub fn cursor_rect(&self) -> Option<Rect> {
        self.cell_rect(self.terminal.cursor())
    }

    /// The pixel of the grid nearest to a point, from the grid's corner.
    pub fn pixel_at(&self, (x, y): (f64, f64)) -> (u32, u32) {
        let within = |at: f64, start: u32, length: u32| {
            ((at - f64::from(start)) as u32).min(length.max(1) - 1)
        };
        let grid = self.place.grid;
        (within(x, grid.x, grid.width), within(y, grid.y, grid.height))
    }

    /// The cell nearest to a point, and whether the point is in the half of it that the text runs towards.
    pub fn cell_at(&self, point: (f64, f64)) -> (Position, bool) {
        let ((x, y), (width, height)) = (self.pixel_at(point), self.terminal.size().cell);
        let line = self.terminal.view().start + u64::from(y / height);
        let doubled = self.terminal.row_flags(line).contains(RowFlags::DOUBLE_WIDTH);
        let width = width << u32::from(doubled);
        let (place, is_right_half) = ((x / width) as usize, 2 * (x % width) >= width);
        match self.terminal.row_order(line).as_ref().and_then(|order| order.cells.get(place)) {
            Some(cell) => (Position::new(line, cell.index), is_right_half != cell.is_rtl),
            None => (Position::new(line, place), is_right_half),
        }
    }

    /// Where a cell is in the window, if it is in view.
    pub fn cell_rect(&self, cell: Position) -> Option<Rect> {
        let view = self.terminal.view();
        let (width, height) = self.terminal.size().cell;
        let row = view.contains(&cell.line).then(|| (cell.line - view.start) as u32)?;
        let order = self.terminal.row_order(cell.line);
        let place = order.map_or(cell.column, |order| order.place_of(cell.column)) as u32;
        let grid = self.place.grid;
        Some(Rect::new(grid.x + place * width, grid.y + row * height, width, height))
    }

    /// The only way to the program. Nothing of the user's passes while the program would take
    /// it for the reply to its file.
    pub fn send(&mut self, input: Input, shared: &mut Shared) {
        let is_dropped = match &input {
            Input::Keys(bytes) => bytes.is_empty() || !self.takes_input(),
            Input::Paste(text) | Input::BracketedPaste(text) => {
                text.is_empty() || !self.takes_input()
            }
            Input::Reply(bytes) => bytes.is_empty(),
            Input::LineReply(_) | Input::JobReplies { .. } | Input::TransferReply { .. } => false,
        };
        if is_dropped {
            return;
        }
        if let Input::Keys(bytes) = &input {
            if self.terminal.modes().contains(Modes::KEYBOARD_LOCKED) {
                return;
            }
            if self.terminal.modes().contains(Modes::LOCAL_ECHO) {
                self.terminal.interpret(&String::from_utf8_lossy(bytes));
                self.edits += 1;
                shared.changed();
            }
        }
        let encoding = self.terminal.encoding();
        let sent = match input.encoded(encoding) {
            Ok(input) => self.connection.send(input, &mut self.terminal),
            // A stand-in such as `?` would be a wildcard to a shell.
            Err(character) => {
                Err(tr!("Not sent: {encoding} has no “{character}”", encoding, character))
            }
        };
        shared.warn_on_error(sent);
    }

    pub fn start(&mut self, program: Box<dyn Program>, shared: &mut Shared) {
        self.launch.input = None;
        // This input has been checked, echoed and encoded already.
        for input in self.connection.start(program) {
            shared.warn_on_error(self.connection.send(input, &mut self.terminal));
        }
        self.update_caption(shared);
    }

    pub(super) fn update_caption(&mut self, shared: &mut Shared) {
        let mut caption = Caption::default();
        if shared.shows_captions {
            caption.job = self.job().or_else(|| self.launch.program_name());
            caption.directory = self.directory();
        }
        if self.activity.set_caption(caption) {
            shared.changed();
        }
    }

    /// Hangs up on the program if that still runs. `cause` explains a file that is cut short.
    pub(super) fn end(&mut self, code: u8, cause: &str, shared: &mut Shared) {
        self.launch.directory = self.directory();
        self.connection.end(code);
        self.revision += 1;
        self.update_deadline = None;
        self.decorations.receiver_mut().end(cause, shared);
        self.settle(shared);
    }

    pub fn review_modes(&mut self) {
        self.connection.review_modes(&mut self.terminal);
    }

    /// Has the terminal do `work`. If that panics, the pane gets a blank terminal and keeps its
    /// program, and the result is `None`.
    pub fn emulate<T>(
        &mut self,
        shared: &mut Shared,
        work: impl FnOnce(&mut Terminal) -> T,
    ) -> Option<T> {
        self.edits += 1;
        self.guard(shared, work)
    }

    /// For whatever is about to read the whole history.
    pub fn finish_rewrap(&mut self, shared: &mut Shared) {
        self.guard(shared, Terminal::finish_rewrap);
    }

    pub(super) fn sweep_pictures(&mut self, shared: &mut Shared) {
        self.guard(shared, Terminal::sweep_pictures);
    }

    fn guard<T>(
        &mut self,
        shared: &mut Shared,
        work: impl FnOnce(&mut Terminal) -> T,
    ) -> Option<T> {
        // Nothing sees the half-changed state, since the terminal is thrown away.
        let outcome = catch_unwind(AssertUnwindSafe(|| work(&mut self.terminal))).ok();
        if outcome.is_none() {
            self.replace_terminal(shared);
        }
        self.settle(shared);
        outcome
    }

    #[cold]
    pub fn replace_terminal(&mut self, shared: &mut Shared) {
        self.terminal = shared.new_terminal(self.terminal.size());
        self.update_deadline = None;
        self.activity.fed(&self.terminal, shared.now);
        self.edits += 1;
        if let Some((ticket, _)) = self.awaited.take() {
            shared.store.cancel(ticket);
        }
        shared.events.push(SessionEvent::TerminalReplaced(self.id));
        shared.events.push(SessionEvent::Rearranged);
    }

    /// Changes what lies around the text.
    pub fn decorate(
        &mut self,
        shared: &mut Shared,
        change: impl FnOnce(&mut Decorations, &mut Shared),
    ) {
        change(&mut self.decorations, shared);
        self.settle(shared);
    }

    /// Sends the replies that are due, and follows the card on show.
    fn settle(&mut self, shared: &mut Shared) {
        self.animation.follow(&self.terminal, shared.now);
        let replies = self.terminal.take_replies();
        self.send(Input::Reply(replies), shared);
        if let Some(go_on) = self.decorations.receiver_mut().take_reply() {
            self.send(Input::TransferReply { go_on }, shared);
        }
        if self.decorations.update_card(shared.now) {
            if !self.is_shown() && self.decorations.card_since().is_some() {
                self.activity.miss_bell();
            }
            shared.changed();
        }
    }

    /// Reads output, and returns how much of it was taken.
    pub fn feed(&mut self, bytes: &[u8], shared: &mut Shared) -> usize {
        let taken = self.guard(shared, |terminal| terminal.feed(bytes)).unwrap_or(bytes.len());
        if self.overrides.over(&shared.settings).history.jump_on_output {
            self.terminal.scroll_to_bottom();
        }
        self.connection.follow_output(&mut self.terminal);
        if self.terminal.modes().contains(Modes::SYNCHRONIZED) {
            self.update_deadline.get_or_insert(shared.now + UPDATE_TIMEOUT);
        } else {
            self.update_deadline = None;
        }
        if self.activity.fed(&self.terminal, shared.now) {
            shared.changed();
        }
        if shared.shows_captions && self.title().is_none() {
            self.activity.outdate_caption(shared.now);
        }
        for event in self.terminal.take_events() {
            self.handle(event, false, shared);
        }
        if self.terminal.take_reset() {
            self.undo_output(shared);
        }
        taken
    }

    fn handle(&mut self, event: Event, is_users: bool, shared: &mut Shared) {
        match event {
            Event::Picture { id, material } => shared.store.insert(&id, material),
            Event::Compose { id, composition } => shared.store.compose(&id, composition),
            Event::Decode { source, scale } => self.decode(source, scale, shared),
            Event::Load { id, .. } if shared.confinement.is_on() => {
                shared.store.insert(&id, Material::Missing(translate(NO_FILES).into()))
            }
            Event::Load { source, id } => shared.store.load(source, &id),
            Event::SizeQuery => {
                let Dimensions { columns, rows, cell: (width, height), .. } = self.terminal.size();
                let reply = format!("{columns};{rows};{width};{height}");
                self.send(Input::LineReply(reply.into()), shared);
            }
            Event::Transfer(step) => self.decorations.receiver_mut().step(step, shared),
            Event::Decorate(decoration) => {
                let directory = || directory_of(&self.connection, &self.terminal, &self.launch);
                self.decorations.request(decoration, directory, shared);
                self.revision += 1;
                shared.changed();
            }
            Event::ProgressChanged => shared.changed(),
            event => {
                let is_missed =
                    event == Event::Bell && shared.capabilities.live && !self.is_shown();
                if is_missed && self.activity.miss_bell() {
                    shared.changed();
                }
                shared.events.push(SessionEvent::Terminal { pane: self.id, event, is_users });
            }
        }
        self.settle(shared);
    }

    /// After a reset of the terminal, takes back what output has changed around it.
    fn undo_output(&mut self, shared: &mut Shared) {
        self.overrides = Overrides::default();
        self.revision += 1;
        self.decorate(shared, |decorations, _| decorations.reset());
        shared.events.push(SessionEvent::Reset(self.id));
    }

    fn decode(&mut self, source: Source, scale: Scale, shared: &mut Shared) {
        let is_in_band = matches!(
            source,
            Source::Bytes(_) | Source::Transfer(Transfer { medium: Medium::Direct(_), .. })
        );
        if shared.confinement.is_on() && !is_in_band {
            self.fail_picture(translate(NO_FILES), shared);
        } else {
            self.awaited = Some((shared.store.decode(source, scale), shared.now + DECODE_TIMEOUT));
        }
    }

    pub(super) fn awaits(&self, ticket: Ticket) -> bool {
        self.awaited.is_some_and(|(awaited, _)| awaited == ticket)
    }

    pub(super) fn picture_arrived(&mut self, arrival: Arrival, shared: &mut Shared) {
        self.awaited = None;
        self.emulate(shared, |terminal| terminal.picture_decoded(arrival));
        self.feed(&[], shared);
        shared.changed();
    }

    fn fail_picture(&mut self, reason: &str, shared: &mut Shared) {
        if let Some((ticket, _)) = self.awaited {
            shared.store.cancel(ticket);
        }
        self.picture_arrived(Err(DecodeFailure { reason: reason.into() }), shared);
    }

    /// Does what is due.
    pub fn advance(&mut self, shared: &mut Shared) {
        if self.terminal.is_rewrapping() {
            self.guard(shared, Terminal::rewrap_more);
        }
        if self.is_shown() && self.animation.advance(&mut self.terminal, shared.now) {
            shared.changed();
        }
        if self.connection.resize_due().is_some_and(|due| due <= shared.now) {
            shared.warn_on_error(self.connection.tell_size());
        }
        if self.activity.caption_due().is_some_and(|due| due <= shared.now) {
            self.update_caption(shared);
        }
        if self.update_deadline.take_if(|deadline| *deadline <= shared.now).is_some() {
            self.terminal.end_synchronized_update();
            self.edits += 1;
        }
        if self.awaited.is_some_and(|(_, deadline)| deadline <= shared.now) {
            self.fail_picture(tr!("Took too long to decode"), shared);
        }
    }

    /// Lets go of what ties it to its session, before it moves to another.
    pub(super) fn leave(&mut self, shared: &mut Shared) {
        if self.awaits_picture() {
            self.fail_picture(tr!("The tab moved while this was decoded"), shared);
        }
        self.guard(shared, |terminal| terminal.focus_changed(false));
    }

    pub(super) fn join(&mut self, id: PaneId, shared: &mut Shared) {
        self.id = id;
        self.configure(&shared.settings.clone(), shared);
    }

    pub fn set_place(&mut self, place: Place, size: Dimensions, shared: &mut Shared) {
        self.place = place;
        let is_resized = self.terminal.size() != size;
        if is_resized {
            self.review_modes();
            shared.warn_on_error(self.connection.resize(size, &self.terminal, shared.now));
            if self.emulate(shared, |terminal| terminal.resize_recent(size)).is_none() {
                self.terminal = shared.new_terminal(size);
            }
        }
        self.activity.placed(place.is_shown, is_resized, &self.terminal, shared.now);
    }

    /// Applies new settings. What the user has just changed must show, whatever output has set.
    pub(super) fn configure(&mut self, old: &Settings, shared: &mut Shared) {
        let new = &shared.settings;
        self.terminal.configure(&new.terminal_options(&shared.scheme));
        self.edits += 1;
        self.revision += 1;
        self.overrides.drop_keys(|key| old.get(key) != new.get(key), new);
        self.decorations.background_mut().follow_settings(&old.background, &new.background);
        self.settle(shared);
    }

    pub(super) fn drop_overrides(&mut self, keys: &[String], settings: &Settings) {
        self.revision += 1;
        self.overrides.drop_keys(|key| keys.iter().any(|it| it == key), settings);
    }

    pub(super) fn apply(&mut self, command: PaneCommand, shared: &mut Shared) {
        match command {
            // The frame for input waits for the program's answer.
            PaneCommand::Send(input) => return self.send(input, shared),
            PaneCommand::EndDismissal => return self.decorations.end_dismissal(),
            PaneCommand::Kill => self.connection.program().into_iter().for_each(|it| it.kill()),
            PaneCommand::Signal(number) => {
                if let Some(Err(cause)) = self.connection.program().map(|it| it.signal(number)) {
                    shared.warn(tr!("Cannot send signal {number}: {cause}", number, cause));
                }
            }
            PaneCommand::Interpret(text) => {
                for event in self.emulate(shared, |it| it.interpret(&text)).unwrap_or_default() {
                    self.handle(event, true, shared);
                }
            }
            PaneCommand::ScrollTo(line) => self.terminal.scroll_to(line),
            PaneCommand::ScrollBy(lines) => self.terminal.scroll_by(lines),
            PaneCommand::Select(selection) => self.terminal.select(selection),
            PaneCommand::AnswerSelection(query, text) => {
                self.terminal.answer_selection(query, &text)
            }
            PaneCommand::FocusChanged(has_focus) => self.terminal.focus_changed(has_focus),
            PaneCommand::ClearHistory => _ = self.emulate(shared, Terminal::clear_history),
            PaneCommand::Reset => {
                self.emulate(shared, Terminal::reset);
                self.undo_output(shared);
            }
            PaneCommand::Rename(title) => {
                self.launch.title = Some(title).filter(|it| !it.is_empty());
                self.update_caption(shared);
            }
            PaneCommand::SetTitle(title) => _ = self.emulate(shared, |it| it.set_title(&title)),
            PaneCommand::SetEncoding(encoding) => {
                _ = self.emulate(shared, |it| it.set_encoding(encoding))
            }
            PaneCommand::MarkStalled(directory) => {
                // Another window or process may start it, and has another directory of its own.
                self.launch.directory = Some(directory);
                self.connection.set_stalled(true);
            }
            PaneCommand::ClearStalled => self.connection.set_stalled(false),
            PaneCommand::ToggleMiniview => {
                self.has_miniview = !self.has_miniview;
                shared.events.push(SessionEvent::Rearranged);
            }
            PaneCommand::SetRemoteTabs(tabs) => {
                // The tab bar comes with the multiplexer.
                if self.remote_tabs.replace(tabs).is_none_or(|old| old.is_empty()) {
                    shared.events.push(SessionEvent::Rearranged);
                }
            }
            PaneCommand::Override(values, directory) => {
                self.set_overrides(values, directory, shared)
            }
            PaneCommand::SetBackground(location) => {
                let named = location.map(|it| Named::chosen(it, &mut shared.store));
                self.decorations.show_background(named, false, shared);
            }
            PaneCommand::Preview(location) => self.decorations.preview(location, &mut shared.store),
            PaneCommand::DismissPopup => self.decorations.dismiss_popup(&shared.store),
            PaneCommand::TypePastPopup => self.decorations.type_past_popup(&shared.store),
            PaneCommand::Answer(yes) => self.decorations.answer(yes, shared),
        }
        self.revision += 1;
        self.settle(shared);
        shared.changed();
    }

    fn set_overrides(
        &mut self,
        values: Vec<(String, String)>,
        directory: Option<PathBuf>,
        shared: &mut Shared,
    ) {
        let sets = |wanted: &str| values.iter().any(|(key, _)| key == wanted);
        let sets_picture = sets("background.picture");
        let sets_opacity = sets("background.opacity");
        if let Err(error) = self.overrides.set(values, &shared.settings) {
            return shared.warn(error.to_string());
        }
        let settings = &self.overrides.over(&shared.settings).background;
        let background = self.decorations.background_mut();
        if sets_opacity {
            background.set_opacity(Some(settings.opacity));
        }
        if sets_picture && settings.picture.is_empty() {
            background.replace_picture(None);
        } else if sets_picture {
            let mut folders = settings.path.clone();
            folders.extend(directory.map(|it| it.to_string_lossy().into_owned()));
            let places = places_for(&settings.picture, &folders).collect();
            let named = Named::first_of(&settings.picture, places, &mut shared.store);
            background.replace_picture(Some(named));
        }
    }
}

fn directory_of(connection: &Connection, terminal: &Terminal, launch: &Launch) -> Option<PathBuf> {
    let started_in = launch.directory.as_deref();
    let Some(program) = connection.program() else { return started_in.map(Into::into) };
    let current = program.processes().directory(terminal.directory());
    current.or_else(|| program.processes().directory(Some(("", started_in?))))
}
