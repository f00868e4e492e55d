//! Tabs and their panes: opening, closing and ordering them.

use super::keyboard::Group;
use super::layout::{Axis, Tree};
use super::pane::Pane;
use super::pointer::Grab;
use super::{Effect, Launch, PaneId, Processes, Workspace};
use crate::term::{Dimensions, Terminal};

/// In all the tabs of a window together.
pub const MAX_PANES: usize = rushlight_config::layout::MAX_PANES;

pub(super) struct Tab {
    pub(super) tree: Tree<PaneId>,
    pub(super) focus: PaneId,
    /// The focused pane fills the tab.
    pub(super) zoomed: bool,
}

impl Tab {
    pub(super) fn panes(&self) -> Vec<PaneId> {
        self.tree.leaves().into_iter().copied().collect()
    }

    pub(super) fn shown_panes(&self) -> Vec<PaneId> {
        if self.zoomed { vec![self.focus] } else { self.panes() }
    }
}

impl Workspace {
    pub(super) fn tab(&self) -> Option<&Tab> {
        self.tabs.get(self.active_tab)
    }

    pub(super) fn focused_id(&self) -> Option<PaneId> {
        Some(self.tab()?.focus)
    }

    pub(super) fn focused(&self) -> Option<&Pane> {
        self.panes.get(&self.focused_id()?)
    }

    pub(super) fn focused_mut(&mut self) -> Option<&mut Pane> {
        self.panes.get_mut(&self.focused_id()?)
    }

    pub fn focused_terminal(&self) -> Option<&Terminal> {
        Some(&self.focused()?.terminal)
    }

    pub(super) fn shown_panes(&self) -> Vec<PaneId> {
        self.tab().map(Tab::shown_panes).unwrap_or_default()
    }

    /// Opens a tab after the others, and shows it.
    pub fn open_tab(&mut self, launches: &Tree<Launch>) {
        if self.has_room_for(launches.leaves().len()) {
            let tree = launches.map(&mut |launch| self.add_pane(launch.clone()));
            let tab = Tab { focus: *tree.leaves()[0], tree, zoomed: false };
            let panes = tab.panes();
            self.tabs.push(tab);
            self.active_tab = self.tabs.len() - 1;
            self.start(&panes);
        }
    }

    /// A shell in the focused pane's directory.
    pub(super) fn launch_here(&self) -> Launch {
        let model = self.focused().filter(|_| self.settings.shell.inherit_directory);
        Launch { directory: model.and_then(Pane::directory), ..Launch::default() }
    }

    pub(super) fn split(&mut self, axis: Axis) {
        let Some(area) = self.focused().map(|pane| pane.area) else { return };
        let least = self.least_pane_length(axis);
        if (if axis == Axis::Horizontal { area.width } else { area.height }) < 2 * least {
            return self.warn("This pane is too small to split");
        }
        if self.has_room_for(1) {
            let new = self.add_pane(self.launch_here());
            let tab = &mut self.tabs[self.active_tab];
            tab.tree.split(tab.focus, axis, new);
            tab.focus = new;
            tab.zoomed = false;
            self.start(&[new]);
        }
    }

    pub(super) fn has_room_for(&mut self, more: usize) -> bool {
        let fits = self.panes.len() + more <= MAX_PANES;
        if !fits {
            self.warn(format!("A window holds at most {MAX_PANES} panes"));
        }
        fits
    }

    pub(super) fn add_pane(&mut self, launch: Launch) -> PaneId {
        // Nobody has chosen to type into this pane along with the others.
        self.keyboard.group = Group::None;
        self.panes_opened += 1;
        let id = PaneId(self.panes_opened);
        let terminal = Terminal::new(Dimensions::of_grid(0, 0), &self.settings, &self.scheme);
        let mut pane = Pane::new(id, terminal, launch);
        pane.miniview = self.settings.history.miniview;
        self.panes.insert(id, pane);
        id
    }

    /// The panes get their sizes first, so that their programs never see another.
    pub(super) fn start(&mut self, ids: &[PaneId]) {
        self.arrange();
        for (&pane, Pane { launch, terminal, .. }) in
            self.panes.iter().filter(|(id, _)| ids.contains(id))
        {
            self.effects.push(Effect::Spawn {
                pane,
                launch: launch.clone(),
                size: terminal.size(),
            });
        }
    }

    pub fn started(&mut self, id: PaneId, processes: Box<dyn Processes>) {
        if let Some(pane) = self.panes.get_mut(&id) {
            pane.processes = Some(processes);
        }
    }

    pub fn failed_to_start(&mut self, id: PaneId, reason: String, code: u8) {
        if self.kiosk.is_some() && !self.keep_last_screen {
            return self.kiosk_program_ended(Some(reason));
        }
        self.warn(reason);
        self.remove_pane(id, code);
    }

    /// To be called once all of the program's output has been fed.
    pub fn program_ended(&mut self, id: PaneId, code: u8) {
        self.end_transfer(id, "the sender has ended");
        let Some(pane) = self.panes.get_mut(&id) else { return };
        pane.ended = Some(code);
        pane.update_deadline = None;
        // What ssh or screen said must stay to be read.
        let failed_to_attach = code != 0 && pane.session.as_ref().is_some_and(Vec::is_empty);
        if self.settings.shell.hold {
            self.interpret(id, &self.settings.shell.finished_text.replace('\n', "\r\n"));
            // A hidden window gets no frame to do it.
            self.update_title();
        }
        if self.keep_last_screen {
            if self.panes.values().all(|pane| pane.ended.is_some()) {
                self.effects.push(Effect::Quit { code });
            }
        } else if self.kiosk.is_some() {
            self.kiosk_program_ended((code != 0).then(|| format!("exit code {code}")));
        } else if !((self.settings.shell.hold || failed_to_attach) && self.capabilities.live) {
            self.remove_pane(id, code);
        }
        self.redraw_soon();
    }

    /// The last pane stays for the final screen, and the window ends with `code`.
    pub(super) fn remove_pane(&mut self, id: PaneId, code: u8) {
        let Some(index) = self.tab_of(id) else { return };
        self.end_transfer(id, "its pane was closed");
        self.effects.push(Effect::HangUp(id));
        if self.panes.len() == 1 {
            return self.effects.push(Effect::Quit { code });
        }
        self.panes.remove(&id);
        if index == self.active_tab || self.pointer.grab == Some(Grab::Tab) {
            self.break_grab();
        }
        let tab = &mut self.tabs[index];
        match tab.tree.remove(id) {
            Some(successor) if tab.focus == id => (tab.focus, tab.zoomed) = (successor, false),
            Some(_) => tab.zoomed &= tab.panes().len() > 1,
            None => {
                self.tabs.remove(index);
                let shift = usize::from(index < self.active_tab);
                self.active_tab = (self.active_tab - shift).min(self.tabs.len() - 1);
            }
        }
        self.arrange();
    }

    pub(super) fn tab_of(&self, id: PaneId) -> Option<usize> {
        self.tabs.iter().position(|tab| tab.panes().contains(&id))
    }

    pub(super) fn move_tab(&mut self, to: usize) -> bool {
        let moves = to < self.tabs.len() && to != self.active_tab;
        if moves {
            let tab = self.tabs.remove(self.active_tab);
            self.tabs.insert(to, tab);
            self.active_tab = to;
            self.redraw_now();
        }
        moves
    }

    pub(super) fn toggle_zoom(&mut self) -> bool {
        let Some(tab) = self.tabs.get_mut(self.active_tab).filter(|tab| tab.panes().len() > 1)
        else {
            return false;
        };
        tab.zoomed = !tab.zoomed;
        self.arrange();
        true
    }
}
