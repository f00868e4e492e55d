//! What a window may not do while whoever is at it does not have its privileges.

use rushlight_backends::Event;
use rushlight_config::{Action, EtermEscapes, LinkSettings, MenuEntry, SecuritySettings, Settings};

/// Each list below names what is allowed, so that whatever is added later starts out refused.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Confinement {
    #[default]
    None,
    /// Nobody has logged in yet.
    Login,
    Kiosk {
        read_only: bool,
        has_menu: bool,
    },
}

impl Confinement {
    pub fn is_on(self) -> bool {
        self != Self::None
    }

    pub fn is_read_only(self) -> bool {
        matches!(self, Self::Kiosk { read_only: true, .. })
    }

    pub fn allows_action(self, action: &Action) -> bool {
        use Action::*;
        match action {
            ScrollPageUp | ScrollPageDown | ScrollLineUp | ScrollLineDown => true,
            ScrollToTop | ScrollToBottom | Scroll(_) => true,
            FontBigger | FontSmaller | FontReset | FontBig | FontSlot(_) => true,
            PlayPause | SeekBack | SeekForward | VolumeDown | VolumeUp | Mute => true,
            ScreenKeyboard | Several(_) | Send(_) | Blank | Wake | Dim(_) | Home => true,
            // Anybody at a login prompt of the kernel's console has these keys too.
            Reboot | BrightnessUp | BrightnessDown if self == Self::Login => true,
            _ => !self.is_on(),
        }
    }

    pub fn allows_event(self, event: &Event) -> bool {
        match event {
            Event::Resized(_)
            | Event::Focus(_)
            | Event::Fullscreen(_)
            | Event::HasKeyboard(_)
            | Event::Letters(_)
            | Event::Resumed(_) => true,
            Event::Key(_)
            | Event::Pointer(_)
            | Event::Touch(_)
            | Event::Preedit(_)
            | Event::Commit(_)
            | Event::TypedWhileLent(_) => !self.is_read_only(),
            _ => !self.is_on(),
        }
    }

    pub fn restrict(self, settings: &mut Settings) {
        if !self.is_on() {
            return;
        }
        // All of these escapes name files.
        settings.terminal.terminology_escapes = false;
        settings.terminal.eterm_escapes = EtermEscapes::Off;
        settings.media.edje = false;
        settings.bell.command.clear();
        settings.shell.hold = false;
        settings.shell.integration = false;
        settings.notifications.from_programs = false;
        settings.notifications.command_seconds = 0;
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
        if self == (Self::Kiosk { read_only: false, has_menu: true }) && settings.kiosk.home_button
        {
            add_home_button(settings);
        }
        if self == Self::Login {
            settings.background.picture.clear();
            settings.background.slides.clear();
            // The supervisor keeps the records.
            settings.shell.utmp = false;
            settings.shell.terminfo = false;
        }
    }
}

/// It joins the integrator's own buttons, if the top bar has any.
fn add_home_button(settings: &mut Settings) {
    if settings.button_bar.top.is_empty() {
        settings.button_bar.top = "Kiosk".into();
    }
    let buttons = settings.menus.entry(settings.button_bar.top.clone()).or_default();
    if buttons.iter().all(|button| button.action != Some(Action::Home)) {
        buttons.push(MenuEntry {
            label: rushlight_base::tr!("Home").into(),
            action: Some(Action::Home),
            right: true,
            ..MenuEntry::default()
        });
    }
}
