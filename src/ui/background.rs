//! What lies behind a pane's text: as the settings say, unless something has changed that for now.

use rushlight_config::BackgroundSettings;

use super::asking::{Question, Topic};
use super::pane::Pane;
use super::{PaneId, Workspace};
use crate::render::Backdrop;
use crate::term::Translucency;

const OPAQUE: u8 = 100;
/// For `tyalpha on` when no opacity has been set, as in Terminology.
const USUAL_OPACITY: u8 = 50;

/// Outranks the settings until exit, or until they change. A pane's outranks the window's.
#[derive(Default)]
pub(super) struct Overrides {
    opacity: Option<u8>,
    /// The last opacity that was not full, which `tyalpha on` goes back to.
    translucent: Option<u8>,
}

impl Workspace {
    pub(super) fn backdrop(&self, pane: &Pane) -> Backdrop {
        let opacity = pane.background.opacity.or(self.background.opacity);
        let opacity = opacity.unwrap_or(self.settings.background.opacity);
        Backdrop {
            wallpaper: None,
            transparency: if self.capabilities.alpha { of_255(OPAQUE - opacity) } else { 0 },
        }
    }

    /// With `keep` it is for the whole window, and the user is asked whether to save it.
    pub(super) fn set_translucency(&mut self, id: PaneId, value: Translucency, keep: bool) {
        let Some(Pane { background: own, .. }) = self.panes.get_mut(&id) else { return };
        let saved = self.settings.background.opacity;
        let last = own.translucent.or(self.background.translucent);
        let opacity = match value {
            Translucency::Off => OPAQUE,
            Translucency::On => last.unwrap_or(if saved < OPAQUE { saved } else { USUAL_OPACITY }),
            Translucency::Opacity(percent) => percent,
        };
        own.opacity = None;
        own.translucent = Some(opacity).filter(|&it| it < OPAQUE).or(last);
        if keep {
            self.background.translucent = own.translucent;
            self.background.opacity = Some(opacity);
        } else {
            own.opacity = Some(opacity);
        }
        self.redraw_soon();
        if !self.capabilities.live {
        } else if !self.capabilities.alpha && opacity < OPAQUE {
            self.notify("Nothing lies behind this display, so it cannot be translucent");
        } else if keep {
            let title = format!("Keep an opacity of {opacity}% in your settings?");
            self.offer_to_keep(id, Topic::Translucency, title, opacity.to_string());
        }
    }

    fn offer_to_keep(&mut self, id: PaneId, topic: Topic, title: String, value: String) {
        let key = "background.opacity";
        if self.settings.get(key).as_ref() == Some(&value) {
            return self.withdraw(id, &topic);
        }
        let save = move |workspace: &mut Self, yes: bool| {
            if yes && let Err(error) = workspace.change_setting(key, &value) {
                workspace.warn(error.to_string());
            }
        };
        self.ask(id, Question { topic, title, subject: None, verb: "Keep", deed: Box::new(save) });
    }

    /// What the user has just chosen must show.
    pub(super) fn drop_overrides_for(&mut self, new: &BackgroundSettings) {
        let of_panes = self.panes.values_mut().map(|pane| &mut pane.background);
        for overrides in of_panes.chain([&mut self.background]) {
            if new.opacity != self.settings.background.opacity {
                *overrides = Overrides::default();
            }
        }
    }
}

fn of_255(percent: u8) -> u8 {
    ((u32::from(percent) * 255 + 50) / 100) as u8
}
