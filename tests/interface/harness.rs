//! A ui with a pretend display and pretend programs.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};

use rushlight::app::serve_settings;
use rushlight::compat::extensions;
use rushlight::render::{Shape, render_image, text_width};
use rushlight::session::{
    Confinement, Input, JobKind, Launch, OnExit, PaneId, Processes, Session, Tree,
};
use rushlight::term::{Dimensions, Terminal};
use rushlight::ui::{Effect, Geometry, KioskContent, Window as Ui, starting_size};
use rushlight_backends::{
    Button, Capabilities, Event, Extent, KeyEvent, KeyState, Keysym, Modifiers, PointerEvent,
    PointerKind, Rect, Request, Selection, Size, TouchEvent, TouchKind,
};
use rushlight_config::{Action, Chord, Key, Settings, Source, save_private};
use rushlight_fonts::Fonts;
use rushlight_media::{Media, Options};

use crate::support::{Image, wait_until};

pub type Point = (f64, f64);

/// What a pane's program was started with and has been sent.
pub struct Program {
    pub launch: Launch,
    pub size: Dimensions,
    pub input: Vec<u8>,
    pub hung_up: bool,
    pub state: Rc<RefCell<ProcessState>>,
}

/// What the window has done to the programs, until the harness has looked at it.
type Log = Rc<RefCell<Vec<(PaneId, Call)>>>;

enum Call {
    Send(Input),
    Resize(Dimensions),
    HangUp,
}

struct Pretend {
    pane: PaneId,
    log: Log,
    probe: Probe,
}

impl rushlight::session::Program for Pretend {
    fn send(&mut self, input: Input) -> Result<(), String> {
        self.log.borrow_mut().push((self.pane, Call::Send(input)));
        Ok(())
    }

    fn resize(&mut self, size: Dimensions) -> std::io::Result<()> {
        self.log.borrow_mut().push((self.pane, Call::Resize(size)));
        Ok(())
    }

    fn kill(&self) {
        self.probe.0.borrow_mut().was_killed = true;
    }

    fn signal(&self, _: u8) -> std::io::Result<()> {
        Ok(())
    }

    fn processes(&self) -> &dyn Processes {
        &self.probe
    }
}

impl Drop for Pretend {
    fn drop(&mut self) {
        self.log.borrow_mut().push((self.pane, Call::HangUp));
    }
}

#[derive(Default)]
pub struct ProcessState {
    pub directory: Option<PathBuf>,
    /// In the foreground. Without one the pane's own program is, as job 1.
    pub job: Option<String>,
    pub is_shell: bool,
    /// Jobs that are stopped or in the background.
    pub other_jobs: Vec<String>,
    pub reads_whole_lines: bool,
    pub reads_secret: bool,
    pub was_killed: bool,
    /// Of the foreground job, if it is not [`USER`].
    pub other_user: Option<u32>,
}

pub const USER: u32 = 1000;

fn job_number(name: &str) -> u32 {
    name.bytes().fold(2, |number, byte| number.wrapping_mul(31).wrapping_add(byte.into()))
}

struct Probe(Rc<RefCell<ProcessState>>);

impl Processes for Probe {
    fn directory(&self, _: Option<(&str, &Path)>) -> Option<PathBuf> {
        self.0.borrow().directory.clone()
    }

    fn job(&self) -> Option<String> {
        self.0.borrow().job.clone()
    }

    fn job_command(&self) -> Vec<OsString> {
        self.job().unwrap_or_default().split_whitespace().map(Into::into).collect()
    }

    fn work(&self) -> Vec<String> {
        let state = self.0.borrow();
        let own = (!state.is_shell).then(|| "program".to_owned());
        own.into_iter().chain(state.job.clone()).chain(state.other_jobs.clone()).collect()
    }

    fn foreground(&self) -> Option<u32> {
        Some(self.job().map_or(1, |name| job_number(&name)))
    }

    fn job_kind(&self, job: u32) -> JobKind {
        let state = self.0.borrow();
        let mut names = state.job.iter().chain(&state.other_jobs);
        match job {
            1 if state.is_shell => JobKind::Shell,
            _ if job == 1 || names.any(|name| job_number(name) == job) => JobKind::Other,
            _ => JobKind::Ended,
        }
    }

    fn reads_whole_lines(&self) -> bool {
        self.0.borrow().reads_whole_lines
    }

    fn reads_secret(&self) -> bool {
        self.0.borrow().reads_secret
    }

    fn foreground_belongs_to(&self, user: u32) -> bool {
        self.0.borrow().other_user.unwrap_or(USER) == user
    }

    fn runs_vlock(&self) -> bool {
        self.job().as_deref() == Some("vlock")
    }
}

pub struct Window {
    pub ui: Ui,
    pub fonts: Fonts,
    /// Tests name a pane by its place here, which is the order of opening.
    pub programs: BTreeMap<PaneId, Program>,
    /// Those that the harness does not carry out itself.
    pub effects: Vec<Effect>,
    /// The display's clipboard and primary selection.
    pub selections: [String; 2],
    /// Held during pointer events.
    pub modifiers: Modifiers,
    pub now: Instant,
    /// Without one, requests about the settings are left in `effects`.
    pub source: Option<Source>,
    /// Whether each sender of a file was told to go on.
    pub transfer_replies: Vec<bool>,
    surface: Extent,
    log: Log,
}

pub const DESKTOP: Capabilities = Capabilities {
    clipboard: true,
    beep: true,
    windows: true,
    alpha: true,
    exclusive: false,
    live: true,
};
pub const CONSOLE: Capabilities =
    Capabilities { clipboard: false, windows: false, alpha: false, exclusive: true, ..DESKTOP };

impl Window {
    /// A focused desktop window of 80 by 24 cells with one pane.
    pub fn new() -> Self {
        Self::with(&[], DESKTOP)
    }

    /// `overrides` are as for `--set`.
    pub fn with(overrides: &[&str], capabilities: Capabilities) -> Self {
        Self::opened_by(overrides, capabilities, Confinement::None, open_shell)
    }

    pub fn kiosk(read_only: bool, content: KioskContent) -> Self {
        let has_menu = matches!(content, KioskContent::Menu(_));
        let open = |ui: &mut Ui| {
            ui.change_session(|session| session.set_on_exit(OnExit::Restart));
            ui.open_kiosk(content);
        };
        Self::opened_by(&[], CONSOLE, Confinement::Kiosk { read_only, has_menu }, open)
    }

    /// A desktop window whose decoders and players get these variables.
    pub fn with_media(overrides: &[&str], environment: Vec<(OsString, OsString)>) -> Self {
        Self::opened_with(overrides, DESKTOP, Confinement::None, environment, open_shell)
    }

    pub fn confined(
        overrides: &[&str],
        capabilities: Capabilities,
        confinement: Confinement,
    ) -> Self {
        Self::opened_by(overrides, capabilities, confinement, open_shell)
    }

    pub fn at_login(overrides: &[&str]) -> Self {
        Self::opened_by(overrides, CONSOLE, Confinement::Login, open_shell)
    }

    fn opened_by(
        overrides: &[&str],
        capabilities: Capabilities,
        confinement: Confinement,
        open: impl FnOnce(&mut Ui),
    ) -> Self {
        let cache = ("XDG_CACHE_HOME".into(), env!("CARGO_TARGET_TMPDIR").into());
        Self::opened_with(overrides, capabilities, confinement, vec![cache], open)
    }

    fn opened_with(
        overrides: &[&str],
        capabilities: Capabilities,
        confinement: Confinement,
        environment: Vec<(OsString, OsString)>,
        open: impl FnOnce(&mut Ui),
    ) -> Self {
        let mut settings = Settings::default();
        for (key, value) in overrides.iter().map(|setting| setting.split_once('=').unwrap()) {
            settings.set(key, value).unwrap();
        }
        let fonts =
            Fonts::new(&rushlight::ui::font_options(&settings, settings.font.size, 1.0)).unwrap();
        let cell = Size::new(fonts.metrics().width, fonts.metrics().height);
        let surface = Extent { size: starting_size(&settings, cell), scale: 1.0 };
        let geometry = Geometry { surface, display: surface.size, cell };
        let (scheme, now) = (settings.scheme().unwrap(), Instant::now());
        let worker = env!("CARGO_BIN_EXE_rushlight").into();
        let media = Media::new(Options { worker, environment, ..Options::default() });
        let session = Session::new(settings, scheme, capabilities, confinement, media, now);
        let mut window = Self {
            ui: Ui::new(session, geometry, extensions()),
            fonts,
            programs: BTreeMap::new(),
            effects: Vec::new(),
            selections: Default::default(),
            modifiers: Modifiers::empty(),
            now,
            source: None,
            surface,
            transfer_replies: Vec::new(),
            log: Log::default(),
        };
        open(&mut window.ui);
        window.event(Event::Focus(true));
        window
    }

    /// For giving a restored pane the program that this window has started.
    pub fn another_handle_on(&self, pane: PaneId) -> Box<dyn rushlight::session::Program> {
        let probe = Probe(Rc::clone(&self.programs[&pane].state));
        Box::new(Pretend { pane, log: Rc::clone(&self.log), probe })
    }

    pub fn event(&mut self, event: Event) {
        self.ui.handle(event);
        self.run_effects();
    }

    pub fn run_effects(&mut self) {
        for effect in self.ui.take_effects() {
            self.run_effect(effect);
            self.run_effects();
        }
        for (pane, call) in self.log.take() {
            let Some(program) = self.programs.get_mut(&pane) else { continue };
            match call {
                Call::Send(Input::Keys(bytes) | Input::Reply(bytes) | Input::LineReply(bytes)) => {
                    program.input.extend(bytes)
                }
                Call::Send(Input::Paste(text)) => program.input.extend(&*text),
                Call::Send(Input::BracketedPaste(text)) => {
                    program.input.extend([&b"\x1b[200~"[..], &text, b"\x1b[201~"].concat())
                }
                Call::Send(Input::JobReplies { replies, .. }) => {
                    program.input.extend(replies.concat().bytes())
                }
                Call::Send(Input::TransferReply { go_on }) => self.transfer_replies.push(go_on),
                Call::Resize(size) => program.size = size,
                Call::HangUp => program.hung_up = true,
            }
        }
    }

    fn run_effect(&mut self, effect: Effect) {
        match effect {
            Effect::Spawn { pane, launch, size } => {
                let state = Rc::new(RefCell::new(ProcessState {
                    directory: launch.directory.clone(),
                    is_shell: launch.command.is_empty(),
                    ..ProcessState::default()
                }));
                let pretend =
                    Pretend { pane, log: Rc::clone(&self.log), probe: Probe(Rc::clone(&state)) };
                self.ui.started(pane, Box::new(pretend));
                self.programs.insert(
                    pane,
                    Program { launch, size, input: Vec::new(), hung_up: false, state },
                );
            }
            Effect::UpdateFonts => {
                self.fonts.set_pixels(self.ui.font_options(self.surface.scale).pixels);
                let cell = Size::new(self.fonts.metrics().width, self.fonts.metrics().height);
                self.ui.set_geometry(Geometry {
                    surface: self.surface,
                    display: self.surface.size,
                    cell,
                });
            }
            Effect::SaveFile(saving) => {
                let outcome = save_private(&saving.path, &saving.contents, saving.overwrite);
                self.ui.saved(saving, outcome);
            }
            Effect::Settings(request) if let Some(source) = &mut self.source => {
                serve_settings(request, source, &mut self.ui);
            }
            Effect::LendFonts => self.ui.lend_fonts(&mut self.fonts),
            Effect::Display(Request::SetSelection(selection, text)) => {
                self.selections[selection as usize] = text
            }
            Effect::Display(Request::ReadSelection { selection, token }) => {
                let text = Ok(self.selections[selection as usize].clone());
                self.ui.handle(Event::SelectionText { token, text });
            }
            other => self.effects.push(other),
        }
    }

    pub fn resize(&mut self, width: u32, height: u32, scale: f64) {
        self.surface = Extent { size: Size::new(width, height), scale };
        self.event(Event::Resized(self.surface));
    }

    pub fn wait(&mut self, time: Duration) {
        self.now += time;
        self.ui.advance(self.now);
        self.run_effects();
    }

    /// Time passes while the window cannot run, and the next events have been waiting for it.
    pub fn stall(&mut self, time: Duration) {
        self.now += time;
        self.ui.set_time(self.now);
    }

    pub fn id(&self, pane: usize) -> PaneId {
        *self.programs.keys().nth(pane).expect("a pane that was opened")
    }

    pub fn program(&mut self, pane: usize) -> &mut Program {
        self.programs.values_mut().nth(pane).expect("a pane that was opened")
    }

    /// Puts a job in the foreground of the pane, or with `None` its shell.
    pub fn set_job(&mut self, pane: usize, job: Option<&str>) {
        self.program(pane).state.borrow_mut().job = job.map(Into::into);
    }

    /// The pane's program prints `output`.
    pub fn print(&mut self, pane: usize, output: &str) {
        let mut rest = output.as_bytes();
        while !rest.is_empty() {
            rest = &rest[self.ui.feed(self.id(pane), rest)..];
            self.run_effects();
            self.serve_media_until("a picture in the output", |window| {
                !window.ui.session().pane(window.id(pane)).unwrap().awaits_picture()
            });
        }
    }

    /// Loads and plays what the window shows, until `done`.
    #[track_caller]
    pub fn serve_media_until(&mut self, what: &str, mut done: impl FnMut(&mut Self) -> bool) {
        if done(self) {
            return;
        }
        wait_until(what, || {
            self.ui.serve_media();
            self.ui.watch_pictures();
            self.run_effects();
            done(self).then_some(())
        });
    }

    /// A screenshot once every picture in sight has been loaded or has failed.
    pub fn screenshot_with_pictures(&mut self) -> Image {
        self.serve_media_until("the pictures", |window| !window.ui.watch_pictures());
        self.screenshot()
    }

    /// What the pane's program has been sent since the last call.
    pub fn input(&mut self, pane: usize) -> String {
        String::from_utf8_lossy(&std::mem::take(&mut self.program(pane).input)).into_owned()
    }

    /// Has a pane's terminal do `work`. Returns `None` if that panics.
    pub fn emulate<T>(&mut self, pane: usize, work: impl FnOnce(&mut Terminal) -> T) -> Option<T> {
        let id = self.id(pane);
        self.ui
            .change_session(|session| {
                session.with_pane(id, |pane, shared| pane.emulate(shared, work))
            })
            .unwrap()
    }

    pub fn terminal(&self) -> &Terminal {
        self.ui.session().focused_terminal().unwrap()
    }

    pub fn selection(&self, selection: Selection) -> &str {
        &self.selections[selection as usize]
    }

    /// Presses and releases each of the chords, which are spelt as in the settings.
    pub fn keys(&mut self, chords: &str) {
        for chord in chords.split_whitespace() {
            self.tap(key_event(chord));
        }
    }

    pub fn type_text(&mut self, text: &str) {
        for character in text.chars() {
            let keysym = Keysym::from_char(character);
            self.tap(KeyEvent {
                keysym,
                unshifted: keysym,
                text: character.into(),
                ..key_event("a")
            });
        }
    }

    /// Performs an action that is spelt as in the settings.
    pub fn act(&mut self, action: &str) {
        self.ui.perform(&action.parse().unwrap());
        self.run_effects();
    }

    /// Performs an action that asks for a path, and answers it.
    pub fn save_as(&mut self, action: Action, path: &str) {
        self.ui.perform(&action);
        self.keys("Ctrl+U");
        self.type_text(path);
        self.keys("Enter");
    }

    /// Reads the question, and says yes.
    pub fn agree(&mut self) {
        self.wait(Duration::from_secs(1));
        self.keys("Ctrl+Shift+Enter");
    }

    pub fn tap(&mut self, key: KeyEvent) {
        self.event(Event::Key(key.clone()));
        self.event(Event::Key(KeyEvent { state: KeyState::Released, ..key }));
    }

    pub fn pointer(&mut self, kind: PointerKind, (x, y): Point) {
        self.event(Event::Pointer(PointerEvent { kind, x, y, modifiers: self.modifiers }));
    }

    pub fn finger(&mut self, kind: TouchKind, id: u32, (x, y): Point) {
        self.event(Event::Touch(TouchEvent { kind, id, x, y }));
    }

    pub fn touch(&mut self, at: Point) {
        self.finger(TouchKind::Down, 0, at);
        self.finger(TouchKind::Up, 0, at);
    }

    pub fn click(&mut self, button: Button, at: Point) {
        for kind in
            [PointerKind::Moved, PointerKind::Pressed(button), PointerKind::Released(button)]
        {
            self.pointer(kind, at);
        }
    }

    pub fn drag(&mut self, from: Point, to: Point) {
        self.wait(Duration::from_secs(1));
        self.pointer(PointerKind::Moved, from);
        self.pointer(PointerKind::Pressed(Button::Left), from);
        self.pointer(PointerKind::Moved, to);
        self.pointer(PointerKind::Released(Button::Left), to);
    }

    /// A point in the left half of a cell of the first pane on show.
    pub fn cell(&self, column: u32, row: u32) -> Point {
        let ((x, y), cell) = (self.ui.scene().panes[0].origin, self.ui.geometry().cell);
        (f64::from(x + column * cell.width + 1), f64::from(y + row * cell.height + cell.height / 2))
    }

    /// The areas of the panes on show.
    pub fn areas(&self) -> Vec<Rect> {
        self.ui.scene().panes.iter().map(|pane| pane.area).collect()
    }

    /// Every piece of text that the interface shows, with its middle.
    pub fn labels(&self) -> Vec<(String, Point)> {
        let cell = self.ui.geometry().cell;
        let shapes = self.ui.scene().layers.into_iter().flat_map(|layer| layer.shapes);
        let label = |shape| {
            let Shape::Text { x, y, text, .. } = shape else { return None };
            let x = x + text_width(&text) as u32 * cell.width / 2;
            Some((text, (f64::from(x), f64::from(y + cell.height / 2))))
        };
        shapes.filter_map(label).collect()
    }

    pub fn shows(&self, text: &str) -> bool {
        self.labels().iter().any(|(label, _)| label.contains(text))
    }

    /// The middle of the topmost label that is exactly `text`.
    #[track_caller]
    pub fn label(&self, text: &str) -> Point {
        let labels = self.labels();
        let found = labels.iter().rev().find(|(label, _)| label == text);
        found.unwrap_or_else(|| panic!("no {text:?} among {labels:?}")).1
    }

    pub fn screenshot(&mut self) -> Image {
        let image = render_image(self.ui.scene(), &mut self.fonts);
        let pixels = image.pixels.iter().map(|pixel| pixel & 0xff_ffff).collect();
        Image { width: image.size.width, height: image.size.height, pixels }
    }
}

fn open_shell(ui: &mut Ui) {
    ui.change_session(|session| session.open_tab(&Tree::Leaf(Launch::default())));
}

/// The press of a chord on a US keyboard.
pub fn key_event(chord: &str) -> KeyEvent {
    const SHIFTED: [&str; 2] = ["`1234567890-=[]\\;',./", "~!@#$%^&*()_+{}|:\"<>?"];
    let Chord { ctrl, alt, shift, logo, key } = chord.parse().unwrap();
    let held = [
        (ctrl, Modifiers::CTRL),
        (alt, Modifiers::ALT),
        (shift, Modifiers::SHIFT),
        (logo, Modifiers::SUPER),
    ];
    let (unshifted, keysym) = match key {
        Key::Named(Keysym::Tab) if shift => (Keysym::Tab, Keysym::ISO_Left_Tab),
        Key::Named(keysym) => (keysym, keysym),
        Key::Char(character) => {
            let symbol = SHIFTED[0].find(character).and_then(|index| SHIFTED[1].chars().nth(index));
            let typed =
                if shift { symbol.unwrap_or(character.to_ascii_uppercase()) } else { character };
            (Keysym::from_char(character), Keysym::from_char(typed))
        }
    };
    KeyEvent {
        state: KeyState::Pressed,
        code: 0,
        keysym,
        unshifted,
        base_layout: unshifted.key_char().filter(char::is_ascii_graphic),
        text: keysym.key_char().filter(|character| !character.is_control()).into_iter().collect(),
        modifiers: held
            .into_iter()
            .filter(|&(down, _)| down)
            .map(|(_, modifier)| modifier)
            .collect(),
        consumed: if keysym == unshifted { Modifiers::empty() } else { Modifiers::SHIFT },
    }
}
