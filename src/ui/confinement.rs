//! What a window may not do while whoever is at it does not have its privileges.

use rushlight_backends::{Event, Request};
use rushlight_config::{Action, EtermEscapes, LinkSettings, SecuritySettings, Settings};

use super::{Effect, Workspace};

/// Each list below names what is allowed, so that whatever is added later starts out refused.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Confinement {
    #[default]
    None,
    /// Nobody has logged in yet.
    Login,
    Kiosk {
        read_only: bool,
    },
}

impl Confinement {
    pub(super) fn is_on(self) -> bool {
        self != Self::None
    }

    pub(super) fn allows_action(self, action: &Action) -> bool {
        use Action::*;
        let is_harmless = matches!(
            action,
            ScrollPageUp
                | ScrollPageDown
                | ScrollLineUp
                | ScrollLineDown
                | ScrollToTop
                | ScrollToBottom
                | FontBigger
                | FontSmaller
                | FontReset
                | FontBig
                | ScreenKeyboard
                | FontSlot(_)
                | Scroll(_)
                | Several(_)
                | Send(_)
                | PlayPause
                | SeekBack
                | SeekForward
                | VolumeDown
                | VolumeUp
                | Mute
        );
        is_harmless || !self.is_on()
    }

    pub(super) fn allows_event(self, event: &Event) -> bool {
        match event {
            Event::Resized(_) | Event::Focus(_) | Event::Fullscreen(_) | Event::HasKeyboard(_) => {
                true
            }
            Event::Key(_)
            | Event::Pointer(_)
            | Event::Touch(_)
            | Event::Preedit(_)
            | Event::Commit(_)
            | Event::TypedWhileLent(_) => self != Self::Kiosk { read_only: true },
            _ => !self.is_on(),
        }
    }

    /// The last line of defence: nothing should get as far as asking for any other.
    pub(super) fn allows_effect(self, effect: &Effect) -> bool {
        match effect {
            Effect::Display(Request::SetSelection(..) | Request::ReadSelection { .. }) => {
                !self.is_on()
            }
            Effect::Spawn { .. }
            | Effect::HangUp(_)
            | Effect::Input(..)
            | Effect::Paste { .. }
            | Effect::Reply(..)
            | Effect::Resize(..)
            | Effect::Display(_)
            | Effect::UpdateFonts
            | Effect::Quit { .. } => true,
            _ => !self.is_on(),
        }
    }

    pub(super) fn restrict(self, settings: &mut Settings) {
        if !self.is_on() {
            return;
        }
        // All of these escapes name files.
        settings.terminal.terminology_escapes = false;
        settings.terminal.eterm_escapes = EtermEscapes::Off;
        settings.media.edje = false;
        settings.bell.command.clear();
        settings.shell.hold = false;
        settings.links = LinkSettings {
            urls: false,
            paths: false,
            emails: false,
            hyperlinks: false,
            colors: false,
            ..LinkSettings::default()
        };
        let control_socket = settings.security.control_socket && self != Self::Login;
        settings.security = SecuritySettings {
            control_socket,
            write_clipboard: false,
            ..SecuritySettings::default()
        };
        if self == Self::Login {
            settings.background.picture.clear();
            settings.background.slides.clear();
            // The supervisor keeps the records.
            settings.shell.utmp = false;
        }
    }
}

impl Workspace {
    /// `settings` are as loaded, since those in use may have been restricted.
    pub fn confine(&mut self, confinement: Confinement, settings: Settings) {
        self.confinement = confinement;
        self.request(Request::AllowSwitching(!matches!(confinement, Confinement::Kiosk { .. })));
        self.configure(settings, self.scheme.clone());
    }

    pub fn confinement(&self) -> Confinement {
        self.confinement
    }
}
