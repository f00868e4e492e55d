//! A terminal as its caller sees it: a parser that drives an emulator.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use super::Emulator;
use crate::checkpoint::{self, saved};
use crate::encoding::Transcoder;
use crate::graphics::Graphics;
use crate::parser::Parser;
use crate::screen::Screen;
use crate::text::SelectedOnScreen;
use crate::{
    Arrival, Bidi, CommandLine, CursorIcon, CursorShape, Dimensions, EtermEscapes, Event, Extra,
    InputModes, InputState, KeyboardFlags, Link, Modes, Options, Palette, PictureId, Position,
    Progress, RestoreError, Selection, SelectionQuery, TextEncoding,
};

pub struct Terminal {
    transcoder: Transcoder,
    parser: Parser,
    emulator: Emulator,
    /// Carried over a pause, so that the selected text is compared once for a whole read and not
    /// after each costly sequence. It counts while the selection is the one stored with it.
    selected_before_pause: Option<SelectedOnScreen>,
}

impl Terminal {
    pub fn new(size: Dimensions, options: &Options) -> Self {
        let emulator = Emulator::new(size, options);
        Self {
            transcoder: Transcoder::new(options.encoding),
            parser: Parser::default(),
            emulator,
            selected_before_pause: None,
        }
    }

    /// Takes the child's output and returns how much of it. That is less than all when an
    /// [event](Self::take_events) must be acted on before the rest, or after a costly sequence.
    #[must_use]
    pub fn feed(&mut self, bytes: &[u8]) -> usize {
        let before = match self.selected_before_pause.take() {
            Some(before) if self.selection() == Some(before.selection) => Some(before),
            _ => self.selected_on_screen(),
        };
        let taken = if self.encoding() == TextEncoding::UTF8 {
            self.parser.advance(&mut self.emulator, bytes)
        } else {
            self.transcode(bytes)
        };
        self.emulator.end_pause();
        if taken < bytes.len() {
            let selected = self.selection().zip(before);
            self.selected_before_pause =
                selected.map(|(selection, before)| SelectedOnScreen { selection, ..before });
        } else if let Some(before) = before {
            self.drop_selection_if_overwritten(&before);
        }
        taken
    }

    #[cold]
    fn transcode(&mut self, bytes: &[u8]) -> usize {
        let mut taken = 0;
        while taken < bytes.len() {
            let plain = self.transcoder.plain_prefix(&bytes[taken..]);
            if plain > 0 {
                taken += self.parser.advance(&mut self.emulator, &bytes[taken..][..plain]);
            } else {
                let text = self.transcoder.push(bytes[taken]);
                self.read_character(&text);
                taken += 1;
            }
            if self.emulator.wants_pause() {
                break;
            }
        }
        taken
    }

    /// Its bytes have been taken already, so any pause is put off until all of `text` is read.
    fn read_character(&mut self, text: &str) {
        if let Some(symbol) = self.encoding().widened(text)
            && self.parser.prepare_for_text(&mut self.emulator)
        {
            return self.emulator.screen.print_wide(symbol);
        }
        let mut rest = text.as_bytes();
        let mut is_pause_due = false;
        while !rest.is_empty() {
            is_pause_due |= self.emulator.wants_pause();
            self.emulator.end_pause();
            rest = &rest[self.parser.advance(&mut self.emulator, rest)..];
        }
        if is_pause_due {
            self.emulator.screen.offer_pause();
        }
    }

    /// That of the output. The caller must [encode](TextEncoding::encode) the input to match.
    pub fn encoding(&self) -> TextEncoding {
        self.transcoder.encoding()
    }

    pub fn set_encoding(&mut self, encoding: TextEncoding) {
        self.transcoder = Transcoder::new(encoding);
    }

    /// Reads the user's own text apart from the program's, which may be in the middle of a
    /// sequence. All of Eterm's escapes count in it. It ends at a picture that needs decoding.
    /// Returns its events.
    pub fn interpret(&mut self, text: &str) -> Vec<Event> {
        let usual = std::mem::replace(&mut self.emulator.options.eterm, EtermEscapes::All);
        let events = self.take_events();
        let selected = self.selected_on_screen();
        // While the program's picture is awaited, this text cannot have another decoded.
        let awaited = self.emulator.graphics.replace_awaited(None);
        let mut parser = Parser::default();
        let mut rest = text.as_bytes();
        while !rest.is_empty() && !self.emulator.graphics.awaits_picture() {
            rest = &rest[parser.advance(&mut self.emulator, rest)..];
            self.emulator.end_pause();
        }
        if awaited.is_some() {
            self.emulator.graphics.replace_awaited(awaited);
            self.emulator.outbox.cancel_decoding();
        }
        selected.inspect(|before| self.drop_selection_if_overwritten(before));
        self.emulator.options.eterm = usual;
        self.emulator.outbox.replace_events(events)
    }

    pub fn set_title(&mut self, title: &str) {
        self.emulator.set_title(0, title.as_bytes());
    }

    pub fn take_events(&mut self) -> Vec<Event> {
        self.emulator.outbox.replace_events(Vec::new())
    }

    /// What must go to the child. Every reply in it is whole.
    pub fn take_replies(&mut self) -> Vec<u8> {
        self.emulator.outbox.take_replies()
    }

    pub fn answer_selection(&mut self, query: SelectionQuery, text: &str) {
        self.emulator.outbox.reply(query.answer(text));
    }

    pub fn resize(&mut self, size: Dimensions) {
        self.resize_recent(size);
        self.finish_rewrap();
    }

    /// The same, but the older lines of a long history are missing until [`rewrap_more`](Self::rewrap_more)
    /// has been called often enough. A checkpoint has them all meanwhile.
    pub fn resize_recent(&mut self, size: Dimensions) {
        self.emulator.resize(size);
        // A sweep would take the pictures of the missing lines for unused.
        if self.has_pictures() {
            self.finish_rewrap();
        }
    }

    pub fn is_rewrapping(&self) -> bool {
        self.emulator.screen.history().is_rewrapping()
    }

    /// Takes about a millisecond.
    pub fn rewrap_more(&mut self) {
        self.emulator.screen.history_mut().rewrap_more();
    }

    pub fn finish_rewrap(&mut self) {
        self.emulator.screen.history_mut().finish_rewrap();
    }

    /// Applies the options that differ from the last ones. It drops no history: only
    /// [`limit_history`](Self::limit_history) lowers the limit.
    pub fn configure(&mut self, options: &Options) {
        if options.encoding != self.emulator.options.encoding {
            self.set_encoding(options.encoding);
        }
        self.emulator.configure(options);
    }

    /// As RIS does, and also from the middle of a sequence.
    pub fn reset(&mut self) {
        self.parser = Parser::default();
        self.emulator.reset();
        self.emulator.changes.was_reset = false;
    }

    /// Whether output has asked for a full reset since the last call. A feed ends at one.
    pub fn take_reset(&mut self) -> bool {
        std::mem::take(&mut self.emulator.changes.was_reset)
    }

    pub fn limit_history(&mut self, lines: usize) {
        self.emulator.screen.history_mut().set_limit(lines);
    }

    /// Roughly the memory that its text takes.
    pub fn bytes(&self) -> usize {
        const CELL_BYTES: usize = 12;
        self.emulator.screen.history().bytes() + self.size().columns * self.size().rows * CELL_BYTES
    }

    pub fn clear_history(&mut self) {
        self.emulator.screen.history_mut().clear();
    }

    pub fn focus_changed(&mut self, focused: bool) {
        self.emulator.minimized &= !focused;
        if self.modes().contains(Modes::FOCUS_EVENTS) {
            self.emulator.outbox.reply(if focused { "\x1b[I" } else { "\x1b[O" });
        }
    }

    /// For when a program takes too long over an update.
    pub fn end_synchronized_update(&mut self) {
        self.emulator.screen.set_mode(Modes::SYNCHRONIZED, false);
    }

    pub fn size(&self) -> Dimensions {
        self.emulator.screen.size()
    }

    pub fn modes(&self) -> Modes {
        self.emulator.screen.modes()
    }

    /// The groups that output has set or reset since the last call.
    pub fn take_touched_input_modes(&mut self) -> InputModes {
        std::mem::take(&mut self.emulator.changes.input_modes)
    }

    /// Whether any mode of one group is on.
    pub fn has_input_modes(&self, group: InputModes) -> bool {
        match group {
            InputModes::KEYS => self.screen().has_keyboard_flags() || self.modify_other_keys() > 0,
            _ => self.modes().intersects(group.switches()),
        }
    }

    /// Sets one group of modes as `state` says, and leaves there how they were.
    pub fn swap_input_state(&mut self, group: InputModes, state: &mut InputState) {
        state.swap(group, &mut self.emulator.screen, &mut self.emulator.modify_other_keys);
    }

    /// Keeps only the flags in force, so that no pop brings back those of a program that has gone.
    pub fn forget_earlier_keyboard_flags(&mut self) {
        let [shown, other] = self.emulator.screen.keyboards_mut();
        shown.forget_below();
        *other = Default::default();
    }

    pub fn keyboard_flags(&self) -> KeyboardFlags {
        self.emulator.screen.keyboard().current()
    }

    /// The level of xterm's modifyOtherKeys, 0 to 2.
    pub fn modify_other_keys(&self) -> u8 {
        self.emulator.modify_other_keys
    }

    pub fn palette(&self) -> &Palette {
        &self.emulator.palette
    }

    /// Empty until the program sets one. Holds no control characters.
    pub fn title(&self) -> &str {
        self.emulator.titles.window()
    }

    /// The host and directory that the program last named with OSC 7.
    pub fn directory(&self) -> Option<(&str, &Path)> {
        self.emulator.shell.directory()
    }

    /// What the running command has printed, or else the last one. It needs the shell's marks.
    pub fn last_output(&self) -> Option<Selection> {
        self.emulator.shell.last_output(&self.emulator.screen)
    }

    /// Whether a shell has marked the start of any command.
    pub fn has_run_command(&self) -> bool {
        self.emulator.shell.has_run_command()
    }

    /// The line that is being typed at a prompt that the shell has marked.
    pub fn command_line(&self) -> Option<CommandLine> {
        self.emulator.shell.command_line(&self.emulator.screen)
    }

    /// While a line editor is at work, the first line that it would write again after a resize.
    pub fn edited_from(&self) -> Option<u64> {
        self.emulator.shell.edited_from(&self.emulator.screen)
    }

    pub fn progress(&self) -> Option<Progress> {
        self.emulator.status.progress()
    }

    /// The shape that the program wants for the pointer.
    pub fn pointer_shape(&self) -> Option<CursorIcon> {
        self.emulator.status.pointer(self.emulator.screen.on_alternate_screen())
    }

    pub fn link(&self, extra: Extra) -> Option<&Link> {
        self.emulator.links.get(extra.link())
    }

    pub fn cursor(&self) -> Position {
        let cursor = self.emulator.screen.cursor();
        let last = self.emulator.screen.grid()[cursor.row].visible_columns() - 1;
        Position::new(self.screen_top() + cursor.row as u64, cursor.column.min(last))
    }

    pub fn cursor_shape(&self) -> CursorShape {
        self.emulator.cursor_shape
    }

    pub fn select(&mut self, selection: Option<Selection>) {
        self.emulator.screen.select(selection);
    }

    /// Shows `line` at the top, as nearly as the lines allow.
    pub fn scroll_to(&mut self, line: u64) {
        self.emulator.screen.scroll_to(line);
    }

    /// Negative is back into history.
    pub fn scroll_by(&mut self, lines: i64) {
        self.scroll_to(self.view().start.saturating_add_signed(lines));
    }

    pub fn scroll_to_bottom(&mut self) {
        self.scroll_to(u64::MAX);
    }

    /// Lets time pass for the animations in view. Returns whether one of them shows another frame
    /// now, and how long it is until one does.
    pub fn animate(&mut self, passed: Duration) -> (bool, Option<Duration>) {
        let placements = self.emulator.graphics.placements();
        let slices = self.pictures_in_view().into_iter().flatten();
        let images =
            slices.filter_map(|(slice, _)| Some(placements.name(slice.key)?.image)).collect();
        self.emulator.graphics.animate(&images, passed)
    }

    /// Lets go of the pictures that no row shows any more.
    pub fn sweep_pictures(&mut self) {
        self.emulator.graphics.sweep(&self.emulator.screen);
    }

    /// The answer to [`Event::Decode`].
    pub fn picture_decoded(&mut self, arrival: Arrival) {
        let (kitty, mut placer) = self.emulator.kitty_and_placer();
        placer.picture_decoded(kitty, arrival);
        self.emulator.end_pause();
    }

    /// Appends the whole state, which may be in the middle of a sequence or a character. It leaves
    /// out the options, the replies and events that have not been taken, and what the
    /// [pictures](Self::pictures) are made from.
    pub fn checkpoint(&self, out: &mut Vec<u8>) {
        let state = saved::Terminal {
            parser: self.parser.save(),
            emulator: self.emulator.save(),
            selected_before_pause: self.selected_before_pause.clone(),
            encoding: self.transcoder.save(),
            held: self.emulator.shell.save_held(),
        };
        // The history is most of a checkpoint, and growing the vector would copy it again.
        out.reserve(self.emulator.screen.history().bytes() * 9 / 8);
        checkpoint::encode(&state, out);
    }

    /// Builds the terminal that wrote `bytes`, which must be exactly one checkpoint of this or an
    /// earlier release. `picture` is called once with each saved [`PictureId::number`], and gives
    /// the id that the picture has now.
    ///
    /// If a picture was being decoded, the terminal raises its [event](crate::Event::Decode) again.
    pub fn restore(
        bytes: &[u8],
        options: &Options,
        picture: &mut dyn FnMut(u64) -> PictureId,
    ) -> Result<Self, RestoreError> {
        let state = checkpoint::decode(bytes)?;
        let mut ids = BTreeMap::new();
        let mut picture = |number| ids.entry(number).or_insert_with(|| picture(number)).clone();
        let mut emulator = Emulator::restore(state.emulator, options, &mut picture)?;
        emulator.shell.restore_held(state.held);
        Ok(Self {
            transcoder: Transcoder::restore(state.encoding, options.encoding),
            parser: Parser::restore(state.parser)?,
            emulator,
            selected_before_pause: state.selected_before_pause,
        })
    }

    pub(crate) fn screen(&self) -> &Screen {
        &self.emulator.screen
    }

    pub(crate) fn graphics(&self) -> &Graphics {
        &self.emulator.graphics
    }

    pub(crate) fn bidi(&self) -> Bidi {
        self.emulator.options.bidi
    }

    /// Panics unless the screens and history are well formed. For tests and fuzzing.
    pub fn check_invariants(&self) {
        self.emulator.screen.check_invariants();
    }
}
