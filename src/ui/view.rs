//! All that a widget may read of its window.

use std::time::{Duration, Instant};

use rushlight_backends::{
    Capabilities, KeyEvent, Modifiers, PointerEvent, PointerKind, Preedit, Rect,
};
use rushlight_config::look::{Part, PartState, Skin};
use rushlight_config::{Action, Effects, Motion, Rgb, Settings};
use rushlight_media::Player;
use rushlight_pictures::Store;

use crate::render::TextOptions;
use crate::session::{Pane, PaneId, Session, have_same_pictures};
use crate::term::Modes;
use crate::ui::keys::bound_action;
use crate::ui::layout::{Geometry, Layout};
use crate::ui::look::font::{FontChange, FontChoice};
use crate::ui::look::skins::SkinPictures;
use crate::ui::look::wallpaper::Slides;
use crate::ui::paint::{LEGIBLE, Theme};

pub const MULTI_CLICK: Duration = Duration::from_millis(400);

/// Pixels at scale 1: how far a click may stray from the last, and from a divider.
pub const SLACK: u32 = 4;

/// Which panes get the input besides the focused one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Group {
    #[default]
    None,
    Visible,
    All,
}

/// What acts as the pointer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Device {
    #[default]
    Mouse,
    Finger,
    /// A finger that has rested on text, and so selects.
    LongPress,
}

#[derive(Clone, Copy, Default)]
pub struct PointerState {
    /// `None` while the pointer is outside the window.
    pub position: Option<(f64, f64)>,
    pub modifiers: Modifiers,
    pub device: Device,
    pub is_hidden: bool,
    /// Nothing lies between it and a pane's text.
    pub is_on_text: bool,
    /// The window has been touched, so there is a touchscreen.
    pub has_been_touched: bool,
}

/// Only the window changes this. Widgets read it, and ask for changes with commands.
pub struct View {
    session: Session,
    theme: Theme,
    geometry: Geometry,
    has_focus: bool,
    /// When the window last got the focus, if the pointer was in it then.
    focused_at: Option<Instant>,
    is_fullscreen: bool,
    /// An overlay is open, and takes the input.
    has_overlay: bool,
    /// The button of a bar that the top overlay hangs from.
    overlay_anchor: Option<Rect>,
    pointer: PointerState,
    preedit: Preedit,
    group: Group,
    font: FontChoice,
    slides: Slides,
    skins: SkinPictures,
    /// Changes in the settings panel last as long as the window, and are not saved.
    changes_are_temporary: bool,
}

impl View {
    pub fn new(session: Session, geometry: Geometry) -> Self {
        Self {
            theme: theme_for(&session, geometry),
            is_fullscreen: session.settings().window.fullscreen,
            session,
            geometry,
            has_focus: false,
            focused_at: None,
            has_overlay: false,
            overlay_anchor: None,
            pointer: PointerState::default(),
            preedit: Preedit::default(),
            group: Group::None,
            font: FontChoice::default(),
            slides: Slides::default(),
            skins: SkinPictures::default(),
            changes_are_temporary: false,
        }
    }

    pub fn session(&self) -> &Session {
        &self.session
    }

    pub fn theme(&self) -> &Theme {
        &self.theme
    }

    pub fn geometry(&self) -> Geometry {
        self.geometry
    }

    pub fn has_focus(&self) -> bool {
        self.has_focus
    }

    pub fn is_fullscreen(&self) -> bool {
        self.is_fullscreen
    }

    pub fn has_overlay(&self) -> bool {
        self.has_overlay
    }

    pub fn overlay_anchor(&self) -> Option<Rect> {
        self.overlay_anchor
    }

    pub fn pointer(&self) -> PointerState {
        self.pointer
    }

    pub fn preedit(&self) -> &Preedit {
        &self.preedit
    }

    pub fn group(&self) -> Group {
        self.group
    }

    pub fn font(&self) -> &FontChoice {
        &self.font
    }

    pub fn slides(&self) -> &Slides {
        &self.slides
    }

    pub fn skins(&self) -> &SkinPictures {
        &self.skins
    }

    pub fn changes_are_temporary(&self) -> bool {
        self.changes_are_temporary
    }

    pub fn settings(&self) -> &Settings {
        self.session.settings()
    }

    pub fn store(&self) -> &Store {
        self.session.store()
    }

    /// Some actions mean something only on a desktop, or only on the console.
    pub fn display_allows(&self, action: &Action) -> bool {
        use Action::*;
        let capabilities = self.capabilities();
        match action {
            ToggleFullscreen => capabilities.windows,
            NewWindow | NextWindow | MoveTabToNewWindow | MoveTabToNextWindow => {
                capabilities.windows || capabilities.exclusive
            }
            ToggleInputMethod | Lock | Reboot | Blank | Wake | Dim(_) | BrightnessUp
            | BrightnessDown | CalibrateTouch => capabilities.exclusive,
            _ => true,
        }
    }

    pub fn capabilities(&self) -> Capabilities {
        self.session.capabilities()
    }

    pub fn allows_motion(&self) -> bool {
        match self.settings().accessibility.motion {
            Motion::Auto if self.settings().console.eink && self.capabilities().exclusive => false,
            Motion::Auto => !self.session.machine().reduces_motion,
            Motion::Full => true,
            Motion::Reduced => false,
        }
    }

    pub fn effects(&self) -> Effects {
        if self.allows_motion() && self.capabilities().live {
            self.settings().look.effects
        } else {
            Effects::None
        }
    }

    pub fn now(&self) -> Instant {
        self.session.now()
    }

    pub fn layout(&self) -> Layout<'_> {
        Layout::new(&self.theme, &self.session)
    }

    pub fn font_size(&self) -> f32 {
        self.font.points(self.settings())
    }

    /// The panes that get what the user types.
    pub fn input_targets(&self) -> Vec<PaneId> {
        match self.group {
            Group::None => self.session.focused_id().into_iter().collect(),
            Group::Visible => self.session.shown().map(Pane::id).collect(),
            Group::All => self.session.panes().map(Pane::id).collect(),
        }
    }

    /// The pane if it has the focus. A mode ends when its pane closes or loses that.
    pub fn mode_pane(&self, id: PaneId) -> Option<&Pane> {
        self.session.focused().filter(|pane| pane.id() == id)
    }

    pub fn bound_action(&self, key: &KeyEvent) -> Option<Action> {
        bound_action(key, self.settings())
    }

    /// The first chord that is bound to the action, or nothing.
    pub fn key_for(&self, action: &Action) -> String {
        self.settings().keys.chords_for(action).next().map(ToString::to_string).unwrap_or_default()
    }

    /// Whether the key is bound to something that only copies or changes what is seen.
    pub fn only_looks(&self, key: &KeyEvent) -> bool {
        use Action::*;
        matches!(
            self.bound_action(key),
            Some(CopyClipboard | CopyPrimary | Miniview | ToggleFullscreen)
                | Some(ScrollPageUp | ScrollPageDown | ScrollLineUp | ScrollLineDown)
                | Some(ScrollToTop | ScrollToBottom | PreviousPrompt | NextPrompt)
                | Some(FontBigger | FontSmaller | FontReset | FontBig)
        )
    }

    /// Whether a click in the pane may be meant only to give it the focus. The window gets that just
    /// before the press.
    pub fn click_may_only_focus(&self, pane: PaneId) -> bool {
        const FOCUSING: Duration = Duration::from_millis(200);
        let is_new = self.capabilities().windows
            && self.focused_at.is_some_and(|at| self.now() < at + FOCUSING);
        !self.has_focus || is_new || !self.session.is_focused(pane)
    }

    pub fn is_pointer_in(&self, area: Rect) -> bool {
        self.pointer.position.is_some_and(|(x, y)| area.has_point(x, y))
    }

    pub fn pane_under_pointer(&self) -> Option<&Pane> {
        self.pane_at(self.pointer.position?)
    }

    pub fn pane_at(&self, (x, y): (f64, f64)) -> Option<&Pane> {
        self.session.shown().find(|pane| pane.area().has_point(x, y))
    }

    /// Whether the pane's program takes the pointer. Shift, or looking at history, overrides it.
    pub fn reports_pointer(&self, pane: &Pane) -> bool {
        let terminal = pane.terminal();
        let miniview_x = pane.area().right() - self.layout().miniview_width(pane, pane.area());
        self.pointer.position.is_none_or(|(x, _)| x < miniview_x.into())
            && pane.ended().is_none()
            && terminal.modes().intersects(Modes::MOUSE_TRACKING)
            && !pane.is_scrolled_back()
            && !self.pointer.modifiers.contains(Modifiers::SHIFT)
    }

    /// Whether video and music that output puts among or behind the text start without sound.
    pub fn mutes_output(&self) -> bool {
        self.settings().pictures.mute || !self.settings().pictures.inline_sound
    }

    pub fn background_player(&self, pane: &Pane) -> Option<&Player> {
        let own = pane.decorations().background();
        let background = if own.pictures().is_some() { own } else { self.slides.background() };
        self.store().player(background.named()?.picture())
    }

    pub fn skin(&self, part: Part, mut state: PartState) -> Option<&Skin> {
        if state == PartState::Normal && !self.has_focus {
            state = PartState::Unfocused;
        }
        self.settings().skins.nearest(part, state)
    }

    /// The colour of a label on the part.
    pub fn skin_text(&self, part: Part, state: PartState) -> Option<Rgb> {
        let own = self.skin(part, state)?.text;
        own.or_else(|| self.settings().skins.get(part, PartState::Normal)?.text)
    }

    pub fn text_options(&self) -> TextOptions {
        let colors = &self.settings().colors;
        let font = &self.settings().font;
        TextOptions {
            bold_is_bright: colors.bold_is_bright,
            blink_is_bright: colors.blink_is_bright,
            bold_color: colors.bold,
            underline_color: colors.underline,
            cursor_text: self.session.scheme().cursor_text,
            minimum_contrast: colors.minimum_contrast,
            scheme_contrast: if self.session.scheme().lightens_text { LEGIBLE } else { 0.0 },
            extend_background: self.settings().window.extend_background,
            without_bold_on_colors: !font.bold_on_colors,
            ligatures: font.ligatures,
            without_bold: !font.bold,
            without_italic: !font.italic,
            grey_bits: 0,
        }
    }
}

/// The changes that the window makes.
impl View {
    pub fn session_mut(&mut self) -> &mut Session {
        &mut self.session
    }

    pub fn pointer_mut(&mut self) -> &mut PointerState {
        &mut self.pointer
    }

    pub fn move_pointer(&mut self, event: &PointerEvent) {
        self.pointer.position = (event.kind != PointerKind::Left).then_some((event.x, event.y));
        self.pointer.modifiers = event.modifiers;
    }

    pub fn set_focus(&mut self, has_focus: bool) {
        self.has_focus = has_focus;
        self.focused_at = self.pointer.position.and(Some(self.now()));
    }

    pub fn set_fullscreen(&mut self, is_on: bool) {
        self.is_fullscreen = is_on;
    }

    pub fn set_overlay(&mut self, is_open: bool, anchor: Option<Rect>) {
        self.has_overlay = is_open;
        self.overlay_anchor = anchor;
    }

    pub fn set_preedit(&mut self, preedit: Preedit) {
        self.preedit = preedit;
    }

    pub fn set_group(&mut self, group: Group) {
        self.group = group;
    }

    pub fn set_font(&mut self, font: FontChoice) {
        self.font = font;
    }

    pub fn change_font(&mut self, change: FontChange) {
        self.font.change(change, &self.session);
    }

    pub fn make_changes_temporary(&mut self, are_temporary: bool) {
        self.changes_are_temporary = are_temporary;
    }

    /// Brings the theme and every pane of every tab up to date. `reserve` says how many pixels at
    /// the bottom are not the panes' to use.
    pub fn arrange(&mut self, geometry: Geometry, reserve: impl FnOnce(&Self) -> u32) {
        self.geometry = geometry;
        self.theme = theme_for(&self.session, geometry);
        self.theme.window.height -= reserve(self);
        for (id, place, size) in self.layout().places(geometry) {
            self.session.with_pane(id, |pane, shared| pane.set_place(place, size, shared));
        }
        // A search or a selection by keys may be anywhere in the history.
        if self.has_overlay {
            self.session.with_each_pane(Pane::finish_rewrap);
        }
    }

    /// There are no `old` settings at the start.
    pub fn follow_settings(&mut self, old: Option<&Settings>) {
        let Settings { font, background, .. } = self.session.settings();
        if old.is_some_and(|old| old.font.size != font.size || old.font.family != font.family) {
            self.font = FontChoice::default();
        }
        if old.is_some_and(|old| old.background.path != background.path) {
            self.skins = SkinPictures::default();
        }
        if old.is_none_or(|old| !have_same_pictures(&old.background, background)) {
            self.slides.restart(&mut self.session);
        }
        self.skins.update(&mut self.session);
    }

    /// Follows what has loaded. Returns a message for each picture that cannot be shown.
    pub fn review_pictures(&mut self) -> impl Iterator<Item = String> {
        let store = self.session.store();
        let fault = self.slides.review(store, self.session.settings());
        fault.into_iter().chain(self.skins.review(store))
    }

    /// Does what is due in the panes and the slide show.
    pub fn advance(&mut self) {
        self.session.with_each_pane(Pane::advance);
        if self.slides.deadline().is_some_and(|at| at <= self.now()) {
            self.slides.advance(&mut self.session);
        }
    }

    /// Turns off the input modes of jobs that have gone, before those modes decide what is sent.
    pub fn review_modes(&mut self) {
        self.session.with_each_pane(|pane, _| {
            if self.group == Group::All || pane.is_shown() {
                pane.review_modes();
            }
        });
    }
}

fn theme_for(session: &Session, geometry: Geometry) -> Theme {
    let scale = geometry.surface.scale * f64::from(session.settings().window.scale);
    Theme::new(session.scheme(), geometry.surface.size, geometry.cell, scale)
}
