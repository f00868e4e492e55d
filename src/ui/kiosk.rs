//! Keeping a kiosk's program running, or its menu up.

use std::rc::Rc;
use std::time::{Duration, Instant};

use rushlight_config::menu::Menu;

use super::overlay::{Launcher, Page};
use super::{Effect, Launch, Tree, Workspace};

/// The wait before a restart doubles from the first of these to the second.
const PAUSES: (Duration, Duration) = (Duration::from_millis(250), Duration::from_secs(30));
/// A program that ran this long was not failing, so the waits start over.
const HEALTHY_RUN: Duration = Duration::from_secs(10);
const ENDED: &str = "The program ended";

/// What a kiosk shows.
pub enum KioskContent {
    Program(Launch),
    Menu(Menu),
}

pub(super) enum Kiosk {
    Program { launch: Launch, started: Instant, pause: Duration, restart_at: Option<Instant> },
    Menu(Rc<Page>),
}

impl Kiosk {
    pub(super) fn deadline(&self) -> Option<Instant> {
        if let Self::Program { restart_at, .. } = self { *restart_at } else { None }
    }
}

impl Workspace {
    /// In place of [`open_tab`](Self::open_tab).
    pub fn open_kiosk(&mut self, content: KioskContent) {
        self.kiosk = Some(match content {
            KioskContent::Program(launch) => {
                Kiosk::Program { launch, started: self.now, pause: PAUSES.0, restart_at: None }
            }
            KioskContent::Menu(menu) => Kiosk::Menu(Page::new(&menu)),
        });
        self.restart_kiosk();
    }

    /// No pane is kept, so that a visitor finds nothing of the last.
    pub(super) fn restart_kiosk(&mut self) {
        self.effects.extend(std::mem::take(&mut self.panes).into_keys().map(Effect::HangUp));
        self.tabs.clear();
        self.pointer.release_grab();
        self.withdraw_notice(ENDED);
        self.reset_font();
        self.reset_screen_keyboard();
        match &mut self.kiosk {
            Some(Kiosk::Program { launch, started, restart_at, .. }) => {
                *started = self.now;
                *restart_at = None;
                let launch = Tree::Leaf(launch.clone());
                self.open_tab(&launch);
            }
            Some(Kiosk::Menu(page)) => {
                self.overlays = vec![Box::new(Launcher::new(Rc::clone(page)))]
            }
            None => {}
        }
    }

    /// `fault` says how it ended, if not well.
    pub(super) fn kiosk_program_ended(&mut self, fault: Option<String>) {
        let mut outlook = String::new();
        match &mut self.kiosk {
            Some(Kiosk::Program { started, pause, restart_at, .. }) => {
                if self.now >= *started + HEALTHY_RUN {
                    *pause = PAUSES.0;
                }
                *restart_at = Some(self.now + *pause);
                outlook = format!(". It starts again in {} s", pause.as_secs_f32().ceil());
                *pause = (*pause * 2).min(PAUSES.1);
            }
            _ => self.restart_kiosk(),
        }
        if let Some(fault) = fault {
            self.warn(format!("{ENDED}: {fault}{outlook}"));
        }
    }
}
