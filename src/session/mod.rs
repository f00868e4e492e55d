//! What outlives a window: panes, their programs, the tabs, and the pictures.
//!
//! A session knows nothing of keys, the pointer or drawing. What its window must show or do
//! comes out as [`SessionEvent`]s.

mod activity;
mod animation;
mod background;
mod confinement;
mod connection;
mod decorations;
mod event;
mod file_name;
mod layout_file;
mod mode_owners;
mod named;
mod overrides;
mod pane;
mod popups;
mod program;
mod question;
mod saved;
mod tabs;
mod transfer;
mod tree;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rushlight_backends::Capabilities;
use rushlight_base::tr;
use rushlight_config::layout::Layout;
use rushlight_config::{Scheme, Settings};
use rushlight_media::Media;
use rushlight_pictures::{Store, StoreEvents, Wanted};

pub use self::activity::{Caption, Missed};
pub use self::background::{Background, OPAQUE, Wallpapers, have_same_pictures};
pub use self::confinement::Confinement;
use self::decorations::Decorations;
pub use self::event::SessionEvent;
use self::layout_file::{layout_of, trees_of};
pub use self::mode_owners::Bracketing;
pub use self::named::{Location, Named, player_with_controls};
pub use self::pane::{Pane, PaneCommand, PaneId, Place};
pub use self::program::{Input, JobKind, Launch, Processes, Program};
pub use self::saved::{PaneContents, SavedSession};
pub use self::tabs::{RemoteTab, Tab, TabEntry, Tabs};
pub use self::transfer::{Incoming, Stage, StoreStep, Stored, TransferId};
pub use self::tree::{Axis, Divider, Tree};
use crate::term::{Dimensions, Material, PictureId, Terminal};

/// In all the tabs of a window together.
pub const MAX_PANES: usize = rushlight_config::layout::MAX_PANES;

/// How often the terminals let go of pictures that no row shows any more.
const SWEEP_INTERVAL: Duration = Duration::from_secs(1);

/// What happens when a pane's program ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnExit {
    /// The pane closes, and the session with its last pane.
    Close,
    /// The pane stays until the user closes it.
    Hold,
    /// Panes stay until the programs of all have ended, so that the last screen can be saved.
    KeepScreen,
    /// A kiosk starts its program again.
    Restart,
}

/// A tab on its way from one session to another, with its panes and their pictures.
pub struct MovingTab {
    tab: Tab,
    panes: Vec<Pane>,
    pictures: Vec<(PictureId, Material)>,
}

/// What the interface needs to know of the computer that we run on.
#[derive(Clone, Debug, Default)]
pub struct Machine {
    pub host: String,
    pub home: Option<PathBuf>,
    pub downloads: PathBuf,
    /// The user's editor and pager, each as a program and its arguments.
    pub editor: Vec<String>,
    pub pager: Vec<String>,
    /// The desktop prefers light colours.
    pub is_light: bool,
    /// The desktop has asked for no animations.
    pub reduces_motion: bool,
}

impl Machine {
    /// Writes the home folder as `~`.
    pub fn short_path(&self, path: &Path) -> String {
        match self.home.as_ref().and_then(|home| path.strip_prefix(home).ok()) {
            Some(rest) => format!("~/{}", rest.display()),
            None => path.display().to_string(),
        }
    }
}

/// The parts of a session that are lent to a pane while it works.
pub struct Shared {
    settings: Settings,
    scheme: Scheme,
    store: Store,
    confinement: Confinement,
    /// Of the display that shows the session now.
    capabilities: Capabilities,
    machine: Machine,
    now: Instant,
    /// There are several tabs, so a pane's caption may be in sight.
    shows_captions: bool,
    events: Vec<SessionEvent>,
}

impl Shared {
    fn changed(&mut self) {
        self.events.push(SessionEvent::Changed);
    }

    fn notify(&mut self, text: impl Into<String>) {
        self.events.push(SessionEvent::Notify(text.into()));
    }

    fn warn(&mut self, text: impl Into<String>) {
        self.events.push(SessionEvent::Warn(text.into()));
    }

    fn warn_on_error(&mut self, outcome: Result<(), String>) {
        if let Err(reason) = outcome {
            self.warn(reason);
        }
    }

    fn new_terminal(&self, size: Dimensions) -> Terminal {
        Terminal::new(size, &self.settings.terminal_options(&self.scheme))
    }
}

pub struct Session {
    shared: Shared,
    panes: BTreeMap<PaneId, Pane>,
    tabs: Tabs,
    panes_opened: u64,
    /// Panes that have come since the window last looked.
    new_panes: Vec<PaneId>,
    on_exit: OnExit,
    last_sweep: Instant,
    name: Option<String>,
}

impl Session {
    /// It has no pane until [`open_tab`](Self::open_tab).
    pub fn new(
        mut settings: Settings,
        scheme: Scheme,
        capabilities: Capabilities,
        confinement: Confinement,
        media: Media,
        now: Instant,
    ) -> Self {
        confinement.restrict(&mut settings);
        let store = Store::new(media, picture_budget(&settings));
        let shared = Shared {
            settings,
            scheme,
            store,
            confinement,
            capabilities,
            machine: Machine::default(),
            now,
            shows_captions: false,
            events: Vec::new(),
        };
        Self {
            shared,
            panes: BTreeMap::new(),
            tabs: Tabs::default(),
            panes_opened: 0,
            new_panes: Vec::new(),
            on_exit: OnExit::Close,
            last_sweep: now,
            name: None,
        }
    }

    /// A session has a name if it can outlive its window.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    pub fn set_name(&mut self, name: Option<String>) {
        self.name = name;
    }

    pub fn save(&self) -> SavedSession {
        SavedSession {
            tabs: self.tabs.clone(),
            panes: self.panes().map(Pane::save).collect(),
            panes_opened: self.panes_opened,
        }
    }

    /// Fills a session that has no pane yet.
    pub fn restore(&mut self, saved: SavedSession, mut contents: BTreeMap<PaneId, PaneContents>) {
        self.tabs = saved.tabs;
        self.panes_opened = saved.panes_opened;
        let mut lost = Vec::new();
        for saved in saved.panes {
            let id = saved.id;
            let was_running = saved.ended.is_none();
            let pane = Pane::restore(saved, contents.remove(&id), &mut self.shared);
            if was_running && pane.ended().is_some() {
                lost.push(id);
            }
            if pane.is_stalled() {
                self.new_panes.push(id);
            }
            self.panes.insert(id, pane);
        }
        // Starting such a program again could run a job twice.
        for id in lost {
            self.program_ended(id, 1);
        }
        self.shared.events.push(SessionEvent::Rearranged);
    }

    /// Tells the sender of any file that is being received to stop.
    pub fn stop_transfers(&mut self, cause: &str) {
        self.with_each_pane(|pane, shared| {
            pane.decorate(shared, |it, shared| it.receiver_mut().stop(Some(cause), shared))
        });
    }

    pub fn settings(&self) -> &Settings {
        &self.shared.settings
    }

    /// The settings with what the pane's output has changed for that pane.
    pub fn settings_of(&self, id: PaneId) -> &Settings {
        self.pane(id).map_or(self.settings(), |pane| pane.overrides().over(self.settings()))
    }

    pub fn scheme(&self) -> &Scheme {
        &self.shared.scheme
    }

    pub fn store(&self) -> &Store {
        &self.shared.store
    }

    pub fn store_mut(&mut self) -> &mut Store {
        &mut self.shared.store
    }

    pub fn confinement(&self) -> Confinement {
        self.shared.confinement
    }

    pub fn capabilities(&self) -> Capabilities {
        self.shared.capabilities
    }

    pub fn machine(&self) -> &Machine {
        &self.shared.machine
    }

    pub fn set_machine(&mut self, machine: Machine) {
        self.shared.machine = machine;
    }

    pub fn now(&self) -> Instant {
        self.shared.now
    }

    pub fn set_time(&mut self, now: Instant) {
        self.shared.now = now;
    }

    pub fn take_events(&mut self) -> Vec<SessionEvent> {
        std::mem::take(&mut self.shared.events)
    }

    pub fn tabs(&self) -> &Tabs {
        &self.tabs
    }

    pub fn panes(&self) -> impl ExactSizeIterator<Item = &Pane> {
        self.panes.values()
    }

    pub fn pane(&self, id: PaneId) -> Option<&Pane> {
        self.panes.get(&id)
    }

    /// Those that have closed are left out.
    pub fn panes_among(&self, ids: Vec<PaneId>) -> impl Iterator<Item = &Pane> {
        ids.into_iter().filter_map(|id| self.pane(id))
    }

    /// The pane's program as the type that it was started as.
    pub fn program_mut<T: Program>(&mut self, id: PaneId) -> Option<&mut T> {
        self.panes.get_mut(&id)?.program_mut()
    }

    pub fn programs_mut<T: Program>(&mut self) -> impl Iterator<Item = &mut T> {
        self.panes.values_mut().filter_map(Pane::program_mut)
    }

    pub fn focused_id(&self) -> Option<PaneId> {
        Some(self.tabs.active()?.focus())
    }

    pub fn is_focused(&self, id: PaneId) -> bool {
        self.focused_id() == Some(id)
    }

    pub fn focused(&self) -> Option<&Pane> {
        self.pane(self.focused_id()?)
    }

    pub fn focused_terminal(&self) -> Option<&Terminal> {
        Some(self.focused()?.terminal())
    }

    /// The panes of the active tab that are not hidden by a zoomed one.
    pub fn shown(&self) -> impl Iterator<Item = &Pane> {
        self.panes_among(self.tabs.active().map(Tab::shown_panes).unwrap_or_default())
    }

    /// What the tab's panes have missed, taken together.
    pub fn missed_in(&self, tab: &Tab) -> Missed {
        let mut missed = Missed::default();
        for pane in self.panes_among(tab.panes()) {
            missed.output |= pane.missed().output;
            missed.bell |= pane.missed().bell;
        }
        missed
    }

    /// A tab with a multiplexer in it has an entry for each of that multiplexer's tabs.
    pub fn tab_entries(&self) -> Vec<TabEntry<'_>> {
        let mut entries = Vec::new();
        for (tab, contents) in self.tabs.all().iter().enumerate() {
            let start = entries.len();
            for pane in self.panes_among(contents.panes()) {
                let remotes = pane.remote_tabs().iter();
                entries.extend(remotes.map(|it| TabEntry { tab, remote: Some((pane.id(), it)) }));
            }
            if entries.len() == start {
                entries.push(TabEntry { tab, remote: None });
            }
        }
        entries
    }

    pub fn active_entry(&self) -> usize {
        let entries = self.tab_entries();
        let in_tab = |entry: &TabEntry<'_>| entry.tab == self.tabs.active_index();
        let current = entries
            .iter()
            .position(|it| in_tab(it) && it.remote.is_some_and(|(_, it)| it.is_current));
        current.or_else(|| entries.iter().position(in_tab)).unwrap_or(0)
    }

    /// A shell in the focused pane's directory.
    pub fn launch_here(&self) -> Launch {
        let mut launch = Launch::default();
        if self.settings().shell.inherit_directory {
            launch.directory = self.focused().and_then(Pane::directory);
        }
        launch
    }

    /// The same, unless that pane has stalled. The user then needs a shell that starts, while a
    /// command must never run in another directory than was meant.
    pub fn launch_usable_shell(&self) -> Launch {
        let Some(stalled) = self.focused().filter(|pane| pane.is_stalled()) else {
            return self.launch_here();
        };
        let home = std::env::home_dir().filter(|home| stalled.directory().as_ref() != Some(home));
        Launch { directory: Some(home.unwrap_or_else(|| "/".into())), ..Launch::default() }
    }

    pub fn layout(&self) -> Layout {
        layout_of(&self.tabs, &self.panes)
    }

    /// Roughly the memory that its text and pictures take.
    pub fn bytes(&self) -> usize {
        let text: usize = self.panes().map(|pane| pane.terminal().bytes()).sum();
        text + self.store().counted_bytes()
    }

    /// Lends a pane what it needs for `work`. Returns `None` for a pane that has closed.
    pub fn with_pane<T>(
        &mut self,
        id: PaneId,
        work: impl FnOnce(&mut Pane, &mut Shared) -> T,
    ) -> Option<T> {
        Some(work(self.panes.get_mut(&id)?, &mut self.shared))
    }

    pub fn with_each_pane(&mut self, mut work: impl FnMut(&mut Pane, &mut Shared)) {
        for pane in self.panes.values_mut() {
            work(pane, &mut self.shared);
        }
    }

    pub fn apply(&mut self, id: PaneId, command: PaneCommand) {
        self.with_pane(id, |pane, shared| pane.apply(command, shared));
    }

    /// `change` says whether it has changed anything, and so does the result.
    pub fn change_tabs(&mut self, change: impl FnOnce(&mut Tabs) -> bool) -> bool {
        let has_changed = change(&mut self.tabs);
        if has_changed {
            self.shared.events.push(SessionEvent::Rearranged);
        }
        has_changed
    }

    /// Applies new settings to every pane, and returns the old ones.
    pub fn configure(&mut self, mut settings: Settings, scheme: Scheme) -> Settings {
        self.shared.confinement.restrict(&mut settings);
        self.shared.store.set_budget(picture_budget(&settings));
        self.shared.scheme = scheme;
        let old = std::mem::replace(&mut self.shared.settings, settings);
        self.with_each_pane(|pane, shared| pane.configure(&old, shared));
        old
    }

    /// Looks up the panes' captions if there are tabs to show them, and keeps them up to date.
    pub fn review_captions(&mut self) {
        let has_stack = |tab: &Tab| tab.panes().len() > tab.tree().leaves().len();
        self.shared.shows_captions =
            self.tabs.all().len() > 1 || self.tabs.all().iter().any(has_stack);
        self.with_each_pane(Pane::update_caption);
    }

    /// The user has given these keys their present values, which count before what output has set.
    pub fn follow_choice(&mut self, keys: &[String]) {
        self.with_each_pane(|pane, shared| pane.drop_overrides(keys, &shared.settings));
        if keys.iter().any(|key| key == "history.lines") {
            self.cut_histories();
        }
    }

    /// Has the open panes follow a `history.lines` that has been lowered on purpose.
    pub fn cut_histories(&mut self) {
        let lines = self.settings().history.lines;
        self.with_each_pane(|pane, shared| _ = pane.emulate(shared, |it| it.limit_history(lines)));
    }

    /// Warns if that many more panes do not fit.
    pub fn has_room_for(&mut self, more: usize) -> bool {
        let fits = self.panes.len() + more <= MAX_PANES;
        if !fits {
            self.shared.warn(tr!("A window holds at most {most} panes", most = MAX_PANES));
        }
        fits
    }

    fn next_id(&mut self) -> PaneId {
        self.panes_opened += 1;
        PaneId::from_number(self.panes_opened)
    }

    fn add_pane(&mut self, launch: Launch) -> PaneId {
        let id = self.next_id();
        self.panes.insert(id, Pane::new(id, launch, &self.shared));
        self.new_panes.push(id);
        self.shared.events.push(SessionEvent::Rearranged);
        id
    }

    /// The window takes these once it has placed them, so that a program sees only its real size.
    pub fn take_new_panes(&mut self) -> Vec<PaneId> {
        std::mem::take(&mut self.new_panes)
    }

    /// Opens a tab after the others, and shows it.
    pub fn open_tab(&mut self, launches: &Tree<Launch>) {
        if self.has_room_for(launches.leaves().len()) {
            let tree = launches.map(&mut |launch| self.add_pane(launch.clone()));
            self.tabs.push(Tab::new(tree, None));
        }
    }

    /// Opens a tab whose program is a multiplexer's client.
    pub fn open_multiplexer(&mut self, launch: Launch) {
        self.open_tab(&Tree::Leaf(launch));
        if let Some(id) = self.focused_id() {
            self.apply(id, PaneCommand::SetRemoteTabs(Vec::new()));
        }
    }

    /// Opens the layout's tabs after any others.
    pub fn open_layout(&mut self, layout: &Layout) {
        let trees = trees_of(layout);
        if trees.is_empty() || !self.has_room_for(trees.iter().map(|it| it.leaves().len()).sum()) {
            return;
        }
        let active = self.tabs.all().len() + layout.active.min(trees.len() - 1);
        for tree in trees {
            let mut focus = None;
            let tree = tree.map(&mut |&pane| {
                let id = self.add_pane(Launch {
                    command: pane.command.clone(),
                    directory: pane.directory.clone(),
                    title: pane.title.clone(),
                    input: None,
                });
                if pane.focus {
                    focus.get_or_insert(id);
                }
                id
            });
            self.tabs.push(Tab::new(tree, focus));
        }
        self.tabs.focus(self.tabs.all()[active].focus());
    }

    pub fn split(&mut self, axis: Axis, launch: Launch) {
        if self.focused().is_some() && self.has_room_for(1) {
            let new = self.add_pane(launch);
            self.tabs.split(axis, new);
        }
    }

    pub fn open_tab_in_split(&mut self, launch: Launch) {
        if self.focused().is_some() && self.has_room_for(1) {
            let new = self.add_pane(launch);
            self.tabs.stack(new);
        }
    }

    /// Takes the active tab out. The session ends if that was its last.
    pub fn take_tab(&mut self) -> Option<MovingTab> {
        self.tabs.active()?;
        let tab = self.tabs.remove(self.tabs.active_index());
        let mut panes: Vec<Pane> =
            tab.panes().iter().filter_map(|id| self.panes.remove(id)).collect();
        let mut pictures = Vec::new();
        for pane in &mut panes {
            pane.leave(&mut self.shared);
            for id in pane.pictures() {
                pictures.extend(self.store().export(&id).map(|material| (id, material)));
            }
        }
        self.shared.events.push(SessionEvent::PaneClosed { was_shown: true });
        self.shared.events.push(SessionEvent::Rearranged);
        if self.panes.is_empty() {
            self.shared.events.push(SessionEvent::Ended { code: 0 });
        }
        Some(MovingTab { tab, panes, pictures })
    }

    /// Adds a tab from another session. Returns each pane's old and new id.
    pub fn adopt_tab(
        &mut self,
        MovingTab { tab, panes, pictures }: MovingTab,
    ) -> BTreeMap<PaneId, PaneId> {
        for (id, material) in pictures {
            self.shared.store.insert(&id, material);
        }
        let mut ids = BTreeMap::new();
        for mut pane in panes {
            let id = self.next_id();
            ids.insert(pane.id(), id);
            pane.join(id, &mut self.shared);
            self.new_panes.push(id);
            self.panes.insert(id, pane);
        }
        self.tabs.push(tab.renumbered(|old| ids[old]));
        self.shared.events.push(SessionEvent::Rearranged);
        ids
    }

    pub fn set_on_exit(&mut self, on_exit: OnExit) {
        self.on_exit = on_exit;
    }

    pub fn on_exit(&self) -> OnExit {
        match self.on_exit {
            OnExit::Close if self.settings().shell.hold && self.capabilities().live => OnExit::Hold,
            on_exit => on_exit,
        }
    }

    pub fn failed_to_start(&mut self, id: PaneId, reason: String, code: u8) {
        if self.on_exit == OnExit::Restart {
            self.shared.events.push(SessionEvent::RestartNeeded { fault: Some(reason) });
        } else {
            self.shared.warn(reason);
            self.close_pane(id, code);
        }
    }

    /// To be called once all of the program's output has been fed.
    pub fn program_ended(&mut self, id: PaneId, code: u8) {
        let Some(pane) = self.panes.get_mut(&id) else { return };
        let never_attached = pane.has_multiplexer() && pane.remote_tabs().is_empty();
        pane.end(code, tr!("the sender has ended"), &mut self.shared);
        let shell = &self.shared.settings.shell;
        if shell.hold {
            let text = shell.finished_text.replace('\n', "\r\n");
            self.apply(id, PaneCommand::Interpret(text));
        }
        match self.on_exit() {
            OnExit::Hold => {}
            // What ssh or the multiplexer said must stay to be read.
            OnExit::Close if code != 0 && never_attached && self.capabilities().live => {}
            OnExit::Close => self.close_pane(id, code),
            OnExit::KeepScreen if self.panes().any(|pane| pane.ended().is_none()) => {}
            OnExit::KeepScreen => self.shared.events.push(SessionEvent::Ended { code }),
            OnExit::Restart => {
                let fault = (code != 0).then(|| tr!("exit code {code}", code));
                self.shared.events.push(SessionEvent::RestartNeeded { fault });
            }
        }
        self.shared.changed();
    }

    /// The last pane stays for the final screen, and the session ends with `code`.
    pub fn close_pane(&mut self, id: PaneId, code: u8) {
        let Some(pane) = self.panes.get_mut(&id) else { return };
        pane.end(code, tr!("its pane was closed"), &mut self.shared);
        if self.panes.len() == 1 {
            return self.shared.events.push(SessionEvent::Ended { code });
        }
        let was_shown = self.tabs.index_of(id) == Some(self.tabs.active_index());
        self.panes.remove(&id);
        self.tabs.remove_pane(id);
        self.shared.events.push(SessionEvent::PaneClosed { was_shown });
        self.shared.events.push(SessionEvent::Rearranged);
    }

    /// Closes every pane without ending the session.
    pub fn clear(&mut self) {
        self.panes.clear();
        self.tabs = Tabs::default();
        self.shared.events.push(SessionEvent::PaneClosed { was_shown: true });
    }

    pub fn is_receiving(&self, transfer: TransferId) -> bool {
        self.panes().any(|pane| pane.decorations().receiver().is_receiving(transfer))
    }

    /// The answer to [`SessionEvent::Store`].
    pub fn stored(&mut self, transfer: TransferId, outcome: Stored) {
        self.with_each_pane(|pane, shared| {
            pane.decorate(shared, |it, shared| {
                it.receiver_mut().follow_store(transfer, &outcome, shared)
            });
        });
        match outcome {
            Stored::Part => {}
            Stored::Whole(path) => {
                self.shared.notify(tr!("Received {path}", path = self.machine().short_path(&path)))
            }
            Stored::Failed { name, cause } => {
                self.shared.warn(tr!("Cannot save {name}: {cause}", name, cause))
            }
        }
    }

    /// Takes in the pictures and frames that have arrived, and returns what else the store found.
    pub fn serve_media(&mut self) -> StoreEvents {
        let mut events = self.shared.store.serve(self.shared.now);
        if events.changed {
            self.with_each_pane(|pane, shared| pane.decorate(shared, Decorations::review));
        }
        for (ticket, arrival) in events.decoded.drain(..) {
            if let Some(pane) = self.panes.values_mut().find(|pane| pane.awaits(ticket)) {
                pane.picture_arrived(arrival, &mut self.shared);
            }
        }
        events
    }

    /// Loads and plays what a frame has `shown`. Returns whether that frame is already out of date.
    pub fn update_pictures(&mut self, shown: &[(PictureId, Wanted)]) -> bool {
        if self.now() >= self.last_sweep + SWEEP_INTERVAL {
            self.last_sweep = self.now();
            self.with_each_pane(Pane::sweep_pictures);
        }
        let has_changed = self.shared.store.update(shown);
        self.with_each_pane(|pane, shared| {
            pane.decorate(shared, |it, shared| it.pass_on_volume(&shared.store))
        });
        has_changed
    }
}

fn picture_budget(settings: &Settings) -> usize {
    settings.pictures.memory.saturating_mul(1 << 20)
}
