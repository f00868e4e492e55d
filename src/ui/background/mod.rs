//! What lies behind a pane's text: as the settings say, unless something has changed that for now.

mod backdrop;
mod slides;

use std::ffi::OsStr;
use std::rc::Rc;

use rushlight_config::{BackgroundSettings, Settings, expand_home};
use rushlight_media::{Player, Scale};

pub(super) use self::slides::Slides;
use super::asking::{Question, Topic};
use super::links::Target;
use super::pane::Pane;
use super::pictures::Named;
use super::{PaneId, Workspace};
use crate::media::{PictureState, Want};
use crate::term::{Original, Translucency};

const OPAQUE: u8 = 100;
/// For `tyalpha on` when no opacity has been set, as in Terminology.
const USUAL_OPACITY: u8 = 50;

/// A pane's outranks the window's until the settings change.
#[derive(Default)]
pub(super) struct Background {
    /// The window's is the settings' own.
    picture: Option<Wallpapers>,
    opacity: Option<u8>,
    /// The last opacity that was not full, which `tyalpha on` goes back to.
    translucent: Option<u8>,
}

#[derive(Clone, Default)]
struct Wallpapers {
    /// Without it the background is plain, whatever this outranks.
    named: Option<Named>,
    /// Stands in while the picture loads, so that a slide show does not flicker, and comes back
    /// if it cannot be loaded.
    outgoing: Option<Named>,
}

impl Background {
    fn original(&self) -> Option<&Rc<Original>> {
        Some(&self.picture.as_ref()?.named.as_ref()?.original)
    }

    pub(super) fn set_opacity(&mut self, opacity: u8) {
        self.opacity = Some(opacity);
        if opacity < OPAQUE {
            self.translucent = Some(opacity);
        }
    }

    pub(super) fn replace_picture(&mut self, named: Option<Named>) {
        let Wallpapers { named: old, outgoing } = self.picture.take().unwrap_or_default();
        let outgoing = outgoing.or(old).filter(|_| named.is_some());
        self.picture = Some(Wallpapers { named, outgoing });
    }
}

impl Workspace {
    pub(super) fn background_player(&self, pane: &Pane) -> Option<&Player> {
        let own = pane.background.picture.is_some();
        self.store.player(if own { &pane.background } else { &self.background }.original()?)
    }

    /// For command mode. An empty line takes the picture away.
    pub(super) fn set_background_as_typed(&mut self, typed: &str) {
        if let Some(id) = self.focused_id() {
            let named = (!typed.is_empty())
                .then(|| self.name_in(id, expand_home(typed).as_os_str()).chosen());
            self.show_background(id, named, false);
        }
    }

    /// With `keep` the user is asked whether to save it for every pane, and a no takes it back.
    pub(super) fn request_background(&mut self, id: PaneId, source: &OsStr, keep: bool) {
        self.withdraw(id, &Topic::Background);
        match (!source.is_empty()).then(|| self.name_in(id, source)) {
            Some(named) if named.is_url() => {
                let title = "Fetch a background from this address?";
                let target = named.target.clone();
                self.ask_to_fetch(id, Topic::Background, title, target, move |workspace, yes| {
                    if yes {
                        workspace.show_background(id, Some(named), keep);
                    }
                });
            }
            named => self.show_background(id, named, keep),
        }
    }

    /// A URL is fetched, so the user must have agreed.
    fn show_background(&mut self, id: PaneId, named: Option<Named>, keep: bool) {
        let Some(Pane { background: own, .. }) = self.panes.get_mut(&id) else { return };
        named.iter().for_each(|named| self.store.fetch(&named.original));
        let subject = named.as_ref().map(|named| named.target.clone());
        let before = own.picture.clone();
        own.replace_picture(named);
        self.redraw_soon();
        let (title, value) = match &subject {
            _ if !keep => return,
            Some(Target::Uri(url)) => {
                ("Keep this background, and fetch it at every start?", Some(&**url))
            }
            Some(Target::Path(path)) => ("Keep this background in your settings?", path.to_str()),
            _ => ("Take the background out of your settings?", Some("")),
        };
        match value.map(str::to_owned) {
            Some(value) => {
                let undo = move |own: &mut Background| own.picture = before;
                self.offer_to_keep(id, Topic::Background, (title.into(), subject), value, undo)
            }
            None => self.notify("This background cannot be kept: its name is not UTF-8"),
        }
    }

    /// `keep` is as for a picture.
    pub(super) fn set_translucency(&mut self, id: PaneId, value: Translucency, keep: bool) {
        let Some(Pane { background: own, .. }) = self.panes.get_mut(&id) else { return };
        let saved = self.settings.background.opacity;
        let last = own.translucent;
        let opacity = match value {
            Translucency::Off => OPAQUE,
            Translucency::On => last.unwrap_or(if saved < OPAQUE { saved } else { USUAL_OPACITY }),
            Translucency::Opacity(percent) => percent,
        };
        let before = own.opacity;
        own.set_opacity(opacity);
        self.redraw_soon();
        if self.capabilities.live && !self.capabilities.alpha && opacity < OPAQUE {
            self.notify("Nothing lies behind this display, so it cannot be translucent");
        } else if keep {
            let title = format!("Keep an opacity of {opacity}% in your settings?");
            let undo = move |own: &mut Background| own.opacity = before;
            self.offer_to_keep(id, Topic::Translucency, (title, None), opacity.to_string(), undo);
        }
    }

    fn offer_to_keep(
        &mut self,
        id: PaneId,
        topic: Topic,
        (title, subject): (String, Option<Target>),
        value: String,
        undo: impl FnOnce(&mut Background) + 'static,
    ) {
        let key =
            if topic == Topic::Background { "background.picture" } else { "background.opacity" };
        if self.settings.get(key).as_ref() == Some(&value) || !self.capabilities.live {
            return self.withdraw(id, &topic);
        }
        let save = move |workspace: &mut Self, yes: bool| {
            if !yes {
                workspace.panes.entry(id).and_modify(|pane| undo(&mut pane.background));
            } else if let Err(error) = workspace.change_setting(key, &value) {
                workspace.warn(error.to_string());
            }
        };
        self.ask(id, Question { topic, title, subject, verb: "Keep", callback: Box::new(save) });
    }

    /// What the user has just changed must show, whatever outranked it.
    pub(super) fn follow_background_settings(&mut self, old: &Settings) {
        let new = self.settings.background.clone();
        if old.background.opacity != new.opacity {
            for Pane { background, .. } in self.panes.values_mut() {
                background.opacity = None;
                background.translucent = None;
            }
        }
        let choice = |it: &BackgroundSettings| {
            (it.picture.clone(), it.slides.clone(), it.path.clone(), it.interval, it.shuffle)
        };
        if choice(&old.background) != choice(&new) {
            self.panes.values_mut().for_each(|pane| pane.background.picture = None);
            self.start_slides();
        }
        let muted = self.settings.pictures.mute;
        if old.pictures.mute != muted {
            let players = self.panes.values().filter_map(|pane| self.background_player(pane));
            players.for_each(|player| player.update(|playback| playback.muted = muted));
        }
    }

    /// For a new store, which knows nothing of a download that the old one began.
    pub(super) fn load_background(&mut self) {
        self.background.picture = None;
        self.start_slides();
    }

    /// Lets go of stand-ins that have served, and of pictures that cannot be shown.
    pub(super) fn review_backgrounds(&mut self) {
        let mut failed = Vec::new();
        let of_panes = self.panes.values_mut().map(|pane| &mut pane.background);
        for background in of_panes.chain([&mut self.background]) {
            let Some(Wallpapers { named: Some(named), outgoing }) = &mut background.picture else {
                continue;
            };
            match self.store.peek(&named.original, Want::new(Scale::Original, None)) {
                PictureState::Picture { .. } => *outgoing = None,
                PictureState::Failed(reason) => {
                    failed.push((named.clone(), reason));
                    background.picture =
                        outgoing.take().map(|it| Wallpapers { named: Some(it), outgoing: None });
                }
                PictureState::Loading | PictureState::Url(_) => {}
            }
        }
        for (named, reason) in failed {
            self.withdraw_all_about(&named.target);
            self.warn(format!("Cannot show {} as the background: {reason}", named.title()));
        }
    }
}
