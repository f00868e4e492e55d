//! Widgets, and the commands with which they change their window.

use std::time::Instant;

use rushlight_backends::{KeyEvent, PointerEvent, Rect, Request, Selection, Size};
use rushlight_base::tr;
use rushlight_config::{Action, Settings};
use rushlight_fonts::Fonts;
use rushlight_pictures::StoreEvents;

use crate::session::{Input, Launch, PaneCommand, PaneId, RemoteTab, Session, Tabs, Tree};
use crate::term::{Event, Excerpt, Notification};
use crate::ui::effect::Effect;
use crate::ui::frame::Frame;
use crate::ui::look::font::FontChange;
use crate::ui::view::{Device, View};

/// What became of an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// The widget has taken the event. If it held the pointer, it lets go.
    Stay,
    /// The overlay closes.
    Close,
    /// The event goes on to the key bindings or the widgets below. No typing reaches a program
    /// behind an overlay.
    Pass,
    /// The widget gets all of the pointer's events, for as long as it answers them with this.
    Grab,
}

/// Something that widgets may want to know of.
pub enum Message<'a> {
    /// An event of a pane's terminal. It `is_users` if it came from the user's own text.
    Terminal {
        pane: PaneId,
        event: &'a Event,
        is_users: bool,
    },
    /// All that the pane's output has set up must go.
    Reset(PaneId),
    /// The settings have changed from these, or have been read for the first time.
    Configured(Option<&'a Settings>),
    /// What the picture store has found.
    Media(&'a StoreEvents),
    /// The user has typed or pasted.
    Typed,
    /// The pointer has moved on to another widget.
    PointerLeft,
    /// The window is locked, so no click of the last user may take effect.
    Locked,
    /// Text is to be marked wherever it shows. The same text again, or none, ends that.
    Mark(PaneId, String),
    /// The user has picked a multiplexer's tab, to be shown or closed.
    ShowRemoteTab(PaneId, RemoteTab),
    CloseRemoteTab(PaneId, RemoteTab),
    /// The desktop has not shown a notification.
    Undelivered(PaneId, Notification),
    /// No later turn of the event loop will come, so work that is done in slices must end.
    Finish,
}

/// A part of a window that owns its state. It reads the [`View`], and changes everything else
/// through [`Commands`].
///
/// An overlay is a widget that is opened later and then takes all input, so it needs no regions.
pub trait Widget {
    /// Gives its regions, layers and highlights.
    fn describe(&self, _view: &View, _frame: &mut Frame) {}
    /// Presses and repeats of keys other than modifiers. Only an overlay gets bound keys.
    fn key(&mut self, _key: &KeyEvent, _view: &View, _out: &mut Commands) -> Flow {
        Flow::Pass
    }

    fn pointer(&mut self, _event: &PointerEvent, _view: &View, _out: &mut Commands) -> Flow {
        Flow::Pass
    }

    /// The widget has lost the pointer before its button was released.
    fn let_go(&mut self, _view: &View, _out: &mut Commands) {}
    /// Escape was pressed while the widget held the pointer. Returns whether that calls off its drag.
    fn cancel_drag(&self, _out: &mut Commands) -> bool {
        false
    }

    /// Widgets are offered each action from the top down, before the window performs it.
    fn perform(&mut self, _action: &Action, _view: &View, _out: &mut Commands) -> Flow {
        Flow::Pass
    }

    /// One line of text, pasted or from an input method.
    fn insert(&mut self, _text: &str, _view: &View, _out: &mut Commands) {}
    fn hear(&mut self, _message: &Message<'_>, _view: &View, _out: &mut Commands) {}
    /// When to be [woken](Self::wake). At rest there is no deadline.
    fn deadline(&self, _view: &View) -> Option<Instant> {
        None
    }

    fn wake(&mut self, _view: &View, _out: &mut Commands) -> Flow {
        Flow::Stay
    }

    /// The answer to [`Effect::LendFonts`], for an overlay that paints pictures of its own.
    fn use_fonts(&mut self, _view: &View, _fonts: &mut Fonts) {}
    /// The button of a bar that an overlay hangs from, which stays pressed.
    fn anchor(&self) -> Option<Rect> {
        None
    }

    fn hides_those_below(&self) -> bool {
        false
    }
}

/// Work for later, such as after a yes.
pub type Callback = Box<dyn FnOnce(&View, &mut Commands)>;
/// Work that needs a text which has yet to be typed or read.
pub type TextCallback = Box<dyn FnOnce(String, &View, &mut Commands)>;

pub enum SettingsCommand {
    /// Applies the settings, and saves the keys in the list.
    Apply(Box<Settings>, Vec<String>),
    /// Applies and saves a value that has been checked. It ends a trial.
    Change(&'static str, String),
    /// Applies a value until it is kept or reverted.
    Try(&'static str, String),
    RevertTrial,
    /// Applies `KEY=VALUE`s for as long as the window lasts. A fault in any changes nothing.
    SetForWindow(Vec<String>),
    SaveAll,
    MakeTemporary(bool),
}

/// The window carries these out in order, each with all that it leads to.
pub enum Command {
    /// The user is told if the action has nothing to act on.
    Perform(Action),
    Open(Box<dyn Widget>),
    /// Runs once the commands before it have changed the view.
    Call(Callback),
    Tell(Message<'static>),
    Pane(PaneId, PaneCommand),
    /// Changes the session's tabs or pictures.
    Session(Box<dyn FnOnce(&mut Session)>),
    Effect(Effect),
    Redraw,
    /// Gives the bars and panes their places anew.
    Rearrange,
    Notify(String),
    Warn(String),
    /// Takes down a notice that begins with this text.
    Withdraw(&'static str),
    /// A failure that the user at the window needs no notice of, but a caller of `ctl` does.
    Fail(String),
    /// Hands over an excerpt's text: at once if it is short, and else in a later turn.
    Extract(Box<Excerpt>, TextCallback),
    /// Waits until the copies that are under way have ended.
    AfterCopies(Box<Command>),
    SetSelection(Selection, String),
    SetRegister(u8, String),
    Paste(Selection),
    PasteRegister(u8, Vec<PaneId>),
    /// Asks for a selection's text, which comes back with this token.
    ReadSelection(Selection, u64),
    /// Puts a line of text into the top overlay.
    Insert(String),
    /// Types finished text, as an input method does.
    Commit(String),
    /// Presses and releases a key.
    Type(KeyEvent),
    /// Has a finger act as the pointer.
    Point(PointerEvent, Device),
    /// The user has typed or pasted.
    Typed,
    /// The user has tapped on text, and may want to type.
    OfferKeyboard,
    ToggleKeyboard,
    Font(FontChange),
    Settings(SettingsCommand),
    Configure(Box<Settings>),
    ResizeWindow(Size),
}

#[derive(Default)]
pub struct Commands(Vec<Command>);

impl Commands {
    pub fn push(&mut self, command: Command) {
        self.0.push(command);
    }

    pub fn take(&mut self) -> Vec<Command> {
        std::mem::take(&mut self.0)
    }

    pub fn perform(&mut self, action: Action) {
        self.push(Command::Perform(action));
    }

    pub fn open(&mut self, overlay: impl Widget + 'static) {
        self.push(Command::Open(Box::new(overlay)));
    }

    pub fn call(&mut self, callback: impl FnOnce(&View, &mut Self) + 'static) {
        self.push(Command::Call(Box::new(callback)));
    }

    pub fn pane(&mut self, id: PaneId, command: PaneCommand) {
        self.push(Command::Pane(id, command));
    }

    pub fn send(&mut self, id: PaneId, bytes: impl Into<Vec<u8>>) {
        self.pane(id, PaneCommand::Send(Input::Keys(bytes.into())));
    }

    pub fn session(&mut self, change: impl FnOnce(&mut Session) + 'static) {
        self.push(Command::Session(Box::new(change)));
    }

    pub fn tabs(&mut self, change: impl FnOnce(&mut Tabs) -> bool + 'static) {
        self.session(|session| _ = session.change_tabs(change));
    }

    pub fn open_tab(&mut self, launch: Launch) {
        self.session(|session| session.open_tab(&Tree::Leaf(launch)));
    }

    pub fn focus(&mut self, id: PaneId) {
        self.tabs(move |tabs| tabs.focus(id));
    }

    pub fn effect(&mut self, effect: Effect) {
        self.push(Command::Effect(effect));
    }

    pub fn request(&mut self, request: Request) {
        self.effect(Effect::Display(request));
    }

    pub fn settings(&mut self, command: SettingsCommand) {
        self.push(Command::Settings(command));
    }

    pub fn font(&mut self, change: FontChange) {
        self.push(Command::Font(change));
    }

    pub fn extract(
        &mut self,
        excerpt: Excerpt,
        then: impl FnOnce(String, &View, &mut Self) + 'static,
    ) {
        self.push(Command::Extract(Box::new(excerpt), Box::new(then)));
    }

    pub fn redraw(&mut self) {
        self.push(Command::Redraw);
    }

    pub fn notify(&mut self, text: impl Into<String>) {
        self.push(Command::Notify(text.into()));
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.push(Command::Warn(text.into()));
    }

    pub fn fail(&mut self, reason: impl Into<String>) {
        self.push(Command::Fail(reason.into()));
    }

    pub fn copy_link(&mut self, text: String) {
        self.push(Command::SetSelection(Selection::Clipboard, text));
        self.notify(tr!("Copied"));
    }
}
