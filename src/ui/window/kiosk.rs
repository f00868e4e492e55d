//! Keeping a kiosk's program running, or its menu up.

use std::rc::Rc;
use std::time::{Duration, Instant};

use rushlight_base::language::translate;
use rushlight_base::{tr, tr_noop};
use rushlight_config::menu::Menu;

use crate::session::{Launch, Session, Tree};
use crate::ui::overlays::launcher::{Launcher, MenuPage};
use crate::ui::widget::{Command, Commands};

/// The wait before a restart doubles from the first of these to the second.
const PAUSES: (Duration, Duration) = (Duration::from_millis(250), Duration::from_secs(30));

/// A program that ran this long was not failing, so the waits start over.
const HEALTHY_RUN: Duration = Duration::from_secs(10);

const ENDED: &str = tr_noop!("The program ended");

/// What a kiosk shows.
pub enum KioskContent {
    Program(Launch),
    Menu(Menu),
}

pub enum Kiosk {
    Program { launch: Launch, started: Instant, pause: Duration, restart_at: Option<Instant> },
    Menu(Rc<MenuPage>),
}

impl Kiosk {
    pub fn new(content: KioskContent, session: &mut Session) -> Self {
        match content {
            KioskContent::Program(launch) => {
                Self::Program { launch, started: session.now(), pause: PAUSES.0, restart_at: None }
            }
            KioskContent::Menu(menu) => Self::Menu(MenuPage::new(&menu, session.store_mut())),
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        if let Self::Program { restart_at, .. } = self { *restart_at } else { None }
    }

    /// No pane is kept, so that a visitor finds nothing of the last. Returns the menu to show.
    pub fn restart(&mut self, session: &mut Session, out: &mut Commands) -> Option<Launcher> {
        session.clear();
        out.push(Command::Withdraw(translate(ENDED)));
        match self {
            Self::Program { launch, started, restart_at, .. } => {
                *started = session.now();
                *restart_at = None;
                session.open_tab(&Tree::Leaf(launch.clone()));
                None
            }
            Self::Menu(page) => Some(Launcher::new(Rc::clone(page))),
        }
    }

    /// Plans the restart of a program. `fault` says how it ended, if not well.
    pub fn program_ended(&mut self, fault: Option<String>, now: Instant, out: &mut Commands) {
        let mut outlook = String::new();
        if let Self::Program { started, pause, restart_at, .. } = self {
            if now >= *started + HEALTHY_RUN {
                *pause = PAUSES.0;
            }
            *restart_at = Some(now + *pause);
            let seconds = pause.as_secs_f32().ceil();
            outlook = format!(". {}", tr!("It starts again in {seconds} s", seconds));
            *pause = (*pause * 2).min(PAUSES.1);
        }
        if let Some(fault) = fault {
            out.warn(format!("{}: {fault}{outlook}", translate(ENDED)));
        }
    }
}
