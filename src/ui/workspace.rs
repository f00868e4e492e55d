//! The state of one window.

use std::collections::BTreeMap;
use std::time::Instant;

use rushlight_backends::{Capabilities, Event, Preedit, Request, Size, Surface};
use rushlight_config::{Scheme, Settings};
use rushlight_media::Media;

use super::background::{Background, Slides};
use super::clipboard::Clipboard;
use super::configuring::Trial;
use super::extraction::Extractions;
use super::font_choice::FontChoice;
use super::idle::Idle;
use super::keyboard::KeyboardState;
use super::kiosk::Kiosk;
use super::links::{LinkPointer, Machine};
use super::lock::Lock;
use super::notice::Notice;
use super::overlay::Overlay;
use super::pane::Pane;
use super::playback::PlaybackState;
use super::pointer::PointerState;
use super::screen_keyboard::ScreenKeyboard;
use super::skin::SkinPictures;
use super::tabs::Tab;
use super::theme::Theme;
use super::touch::TouchState;
use super::{Confinement, Effect, PaneId, pictures};
use crate::media::Store;

/// What the interface knows of the display and the font.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Geometry {
    pub surface: Surface,
    pub display: Size,
    pub cell: Size,
}

/// How soon the window needs a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Redraw {
    No,
    /// After a moment's wait for more output, at the display's pace.
    Soon,
    /// At the display's pace, before any more output is read.
    Whole,
    /// The user is waiting for it.
    Now,
}

/// Tabs, panes and everything drawn over them. Events go in; [`Effect`]s and a scene come out.
pub struct Workspace {
    pub(super) settings: Settings,
    pub(super) scheme: Scheme,
    pub(super) theme: Theme,
    pub(super) geometry: Geometry,
    pub(super) capabilities: Capabilities,
    pub(super) font_choice: FontChoice,
    /// The keys that the user has changed for this window alone.
    pub(super) unsaved_keys: Vec<String>,
    pub(super) trial: Option<Trial>,
    pub(super) changes_are_temporary: bool,
    pub(super) confinement: Confinement,
    pub(super) kiosk: Option<Kiosk>,
    pub(super) lock: Option<Lock>,
    /// As of the last key or click.
    pub(super) is_held_by_vlock: bool,
    pub(super) idle: Idle,
    pub(super) machine: Machine,
    pub(super) background: Background,
    pub(super) slides: Slides,
    pub(super) skin_pictures: SkinPictures,
    pub(super) playback: PlaybackState,
    pub(super) store: Store,

    pub(super) panes: BTreeMap<PaneId, Pane>,
    pub(super) panes_opened: u64,
    pub(super) transfers_offered: u64,
    pub(super) tabs: Vec<Tab>,
    pub(super) active_tab: usize,
    /// Panes stay until the programs of all have ended, so that the last screen can be saved.
    pub(super) keep_last_screen: bool,

    /// From the lowest up; the last takes the input.
    pub(super) overlays: Vec<Box<dyn Overlay>>,
    pub(super) notice: Option<Notice>,
    /// What last went wrong, for a caller of `ctl`.
    pub(super) fault: Option<String>,
    /// The user who has called `ctl`, while their action is being performed.
    pub(super) caller: Option<u32>,
    pub(super) keyboard: KeyboardState,
    pub(super) pointer: PointerState,
    pub(super) touch: TouchState,
    pub(super) screen_keyboard: ScreenKeyboard,
    pub(super) link_pointer: LinkPointer,
    pub(super) clipboard: Clipboard,
    pub(super) extractions: Extractions,
    pub(super) preedit: Preedit,

    pub(super) has_focus: bool,
    pub(super) fullscreen: bool,
    /// The pane that was last told that it has the focus.
    told_focused: Option<PaneId>,
    shown_title: String,

    pub(super) now: Instant,
    pub(super) started: Instant,
    /// Of the last key or output; blinking starts over from it and later stops.
    pub(super) last_activity: Instant,
    pub(super) last_bell: Option<Instant>,
    pub(super) last_sweep: Instant,
    pub(super) shows_blinking_text: bool,
    pub(super) redraw: Redraw,
    pub(super) effects: Vec<Effect>,
}

impl Workspace {
    /// It has no pane until [`open_tab`](Self::open_tab).
    pub fn new(
        settings: Settings,
        scheme: Scheme,
        geometry: Geometry,
        capabilities: Capabilities,
        now: Instant,
    ) -> Self {
        let mut workspace = Self {
            theme: theme(&settings, &scheme, geometry),
            fullscreen: settings.window.fullscreen,
            shown_title: settings.window.title.clone(),
            store: Store::new(Media::default(), pictures::budget(&settings)),
            settings,
            scheme,
            geometry,
            capabilities,
            font_choice: FontChoice::default(),
            unsaved_keys: Vec::new(),
            trial: None,
            changes_are_temporary: false,
            confinement: Confinement::None,
            kiosk: None,
            lock: None,
            is_held_by_vlock: false,
            idle: Idle::new(now),
            machine: Machine::default(),
            background: Background::default(),
            slides: Slides::default(),
            skin_pictures: SkinPictures::default(),
            playback: PlaybackState::default(),
            panes: BTreeMap::new(),
            panes_opened: 0,
            transfers_offered: 0,
            tabs: Vec::new(),
            active_tab: 0,
            keep_last_screen: false,
            overlays: Vec::new(),
            notice: None,
            fault: None,
            caller: None,
            keyboard: KeyboardState::default(),
            pointer: PointerState::default(),
            touch: TouchState::default(),
            screen_keyboard: ScreenKeyboard::default(),
            link_pointer: LinkPointer::default(),
            clipboard: Clipboard::default(),
            extractions: Extractions::default(),
            preedit: Preedit::default(),
            has_focus: false,
            told_focused: None,
            now,
            started: now,
            last_activity: now,
            last_bell: None,
            last_sweep: now,
            shows_blinking_text: false,
            redraw: Redraw::Now,
            effects: Vec::new(),
        };
        #[cfg(feature = "media")]
        workspace.follow_edje_setting();
        workspace.make_room_for_screen_keyboard();
        workspace.follow_skin_settings(true);
        workspace.follow_pointer_color(None);
        workspace.check_button_bars(None);
        workspace
    }

    pub fn keep_last_screen(&mut self) {
        self.keep_last_screen = true;
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// With what the pane's output has changed for that pane.
    pub(super) fn settings_of(&self, id: PaneId) -> &Settings {
        self.panes.get(&id).map_or(&self.settings, |pane| pane.overrides.over(&self.settings))
    }

    pub fn scheme(&self) -> &Scheme {
        &self.scheme
    }

    pub fn geometry(&self) -> Geometry {
        self.geometry
    }

    pub fn set_geometry(&mut self, geometry: Geometry) {
        self.geometry = geometry;
        self.theme = theme(&self.settings, &self.scheme, geometry);
        self.make_room_for_screen_keyboard();
        self.arrange();
    }

    /// Applies new settings to everything that is open.
    pub fn configure(&mut self, mut settings: Settings, scheme: Scheme) {
        self.confinement.restrict(&mut settings);
        let new = &settings.font;
        let old = &self.settings.font;
        if (new.size, &new.family) != (old.size, &old.family) {
            self.font_choice = FontChoice::default();
        }
        self.store.set_budget(pictures::budget(&settings));
        let old = std::mem::replace(&mut self.settings, settings);
        self.scheme = scheme;
        #[cfg(feature = "media")]
        self.follow_edje_setting();
        self.follow_background_settings(&old);
        self.follow_skin_settings(old.background.path != self.settings.background.path);
        self.follow_pointer_color(old.colors.pointer);
        self.check_button_bars(Some(&old));
        for pane in self.panes.values_mut() {
            pane.terminal.configure(&self.settings, &self.scheme);
            // What the user has just changed must show, whatever output has set.
            pane.overrides.drop_keys(|key| old.get(key) != self.settings.get(key), &self.settings);
        }
        self.effects.push(Effect::UpdateFonts);
        self.set_geometry(self.geometry);
    }

    /// Roughly the memory that its text and pictures take.
    pub fn bytes(&self) -> usize {
        let text: usize = self.panes.values().map(|pane| pane.terminal.bytes()).sum();
        text + self.store.counted_bytes()
    }

    pub(super) fn dispatch(&mut self, event: Event) {
        for id in self.shown_panes() {
            self.panes.entry(id).and_modify(Pane::review_modes);
        }
        if !self.confinement.allows_event(&event) {
            return;
        }
        self.idle.follow(&event, self.now);
        match event {
            _ if self.stop_at_lock(&event) => {}
            Event::Resized(_) => self.effects.push(Effect::UpdateFonts),
            Event::Focus(focused) => {
                self.has_focus = focused;
                self.last_activity = self.now;
                self.keyboard.forget_held_keys();
                self.redraw_soon();
            }
            Event::Fullscreen(fullscreen) => self.fullscreen = fullscreen,
            Event::Key(key) => self.key(&key),
            Event::Pointer(pointer) if self.pointer_for_screen_keyboard(&pointer) => {}
            Event::Pointer(pointer) => {
                self.pointer_event(&pointer);
                self.track_links();
            }
            Event::Preedit(preedit) => {
                self.preedit = preedit;
                self.redraw_now();
            }
            Event::Touch(touch) => self.touch_event(&touch),
            Event::HasKeyboard(present) => self.real_keyboard_changed(present),
            Event::TypedWhileLent(bytes) => {
                if let Some(id) = self.focused_id() {
                    self.send_bytes(id, bytes);
                }
            }
            Event::Commit(text) => self.commit_text(&text),
            Event::SelectionText { token, text } => self.selection_arrived(token, text),
            Event::FilesDropped(paths) => self.paste_paths(&paths),
            Event::CloseRequested => self.confirm_closing_window(),
        }
        self.settle();
    }

    pub fn take_effects(&mut self) -> Vec<Effect> {
        self.effects.retain(|effect| self.confinement.allows_effect(effect));
        std::mem::take(&mut self.effects)
    }

    pub fn redraw(&self) -> Redraw {
        self.redraw
    }

    pub fn redraw_soon(&mut self) {
        self.redraw = self.redraw.max(Redraw::Soon);
    }

    pub(super) fn redraw_now(&mut self) {
        self.redraw = Redraw::Now;
    }

    pub(super) fn request(&mut self, request: Request) {
        self.effects.push(Effect::Display(request));
    }

    /// Tells the programs and the display what follows from the current state: who has the
    /// focus, the title, and any replies.
    pub(super) fn settle(&mut self) {
        let focused = self.focused_id().filter(|_| self.has_focus);
        let before = std::mem::replace(&mut self.told_focused, focused);
        for (&id, pane) in &mut self.panes {
            if before != focused && [before, focused].contains(&Some(id)) {
                pane.terminal.focus_changed(focused == Some(id));
            }
            let replies = pane.terminal.take_replies();
            if !replies.is_empty() {
                self.effects.push(Effect::Reply(id, replies));
            }
        }
        self.update_pointer_shape();
    }

    /// Called with each frame, so that a flood of titles reaches the display at its pace.
    pub(super) fn update_title(&mut self) {
        let title = self.focused().and_then(Pane::title).unwrap_or(&self.settings.window.title);
        let has_ended = self.focused().is_some_and(|pane| pane.ended.is_some());
        let ending = if has_ended && self.settings.shell.hold {
            &self.settings.shell.finished_title
        } else {
            ""
        };
        if self.shown_title.strip_suffix(ending) != Some(title) {
            self.shown_title = format!("{title}{ending}");
            self.request(Request::Title(self.shown_title.clone()));
        }
    }
}

fn theme(settings: &Settings, scheme: &Scheme, geometry: Geometry) -> Theme {
    let scale = geometry.surface.scale * f64::from(settings.window.scale);
    Theme::new(scheme, geometry.surface.size, geometry.cell, scale)
}
