//! What the controls menu and the context menus hold.

use rushlight_config::Action;

use super::keyboard::Group;
use super::links::{Link, Target};
use super::overlay::{Item, Menu};
use super::{PaneId, Workspace};

/// The controls menu, group by group.
const CONTROLS: &[&[(&str, Action)]] = &[
    &[
        ("New tab", Action::NewTab),
        ("New window", Action::NewWindow),
        ("Split right", Action::SplitRight),
        ("Split down", Action::SplitDown),
    ],
    &[
        ("Copy", Action::CopyClipboard),
        ("Paste", Action::PasteClipboard),
        ("Search", Action::Search),
    ],
    &[
        ("Miniview", Action::Miniview),
        ("Tab switcher", Action::TabSwitcher),
        ("Set title", Action::SetTitle),
        ("Grouped input", Action::GroupVisible),
        ("Save layout", Action::SaveLayout),
    ],
    &[
        ("Keyboard", Action::ScreenKeyboard),
        ("Command", Action::CommandMode),
        ("Settings", Action::Settings),
        ("Lock", Action::Lock),
        ("About", Action::About),
    ],
    &[("Close terminal", Action::ClosePane)],
];

impl Workspace {
    /// For the selection, the link or the colour under the pointer, or else the controls.
    pub(super) fn open_context_menu(&mut self, id: PaneId, at: (f64, f64)) {
        if self.is_selected(id, at) {
            self.open_selection_menu(id, at);
        } else if let Some(link) = self.link_under_pointer() {
            self.open_link_menu(link, Some(at));
        } else {
            self.open_controls(Some(at));
        }
    }

    pub(super) fn open_controls(&mut self, at: Option<(f64, f64)>) {
        let mut menu = Menu::new(at, None);
        for group in CONTROLS {
            let possible = |(_, action): &&(_, Action)| match action {
                Action::NewWindow => self.capabilities.windows,
                Action::Lock => self.capabilities.exclusive,
                Action::ScreenKeyboard => self.touch.was_used,
                _ => true,
            };
            for (index, (label, action)) in group.iter().filter(possible).enumerate() {
                self.add_action(&mut menu, label, action, index == 0);
            }
        }
        self.open(menu);
    }

    fn add_action(&self, menu: &mut Menu, label: &str, action: &'static Action, ruled: bool) {
        let dimmed = match action {
            Action::CopyClipboard => {
                self.focused_terminal().and_then(|it| it.selection()).is_none()
            }
            Action::GroupVisible => {
                self.shown_panes().len() < 2 && self.keyboard.group != Group::Visible
            }
            Action::TabSwitcher => self.tabs.len() < 2,
            _ => false,
        };
        let label = match action {
            Action::Miniview if self.focused().is_some_and(|pane| pane.miniview) => "Hide miniview",
            Action::GroupVisible if self.keyboard.group == Group::Visible => "End grouped input",
            _ => label,
        };
        let item = Item { dimmed, ruled, ..Item::of_action(label, action, &self.settings.keys) };
        menu.add(item, |workspace| workspace.perform_or_explain(action));
    }

    /// For an action that was asked for by name, which has no key to pass on to the program.
    pub(super) fn perform_or_explain(&mut self, action: &Action) {
        if !self.perform(action) {
            self.notify(format!("{action} has nothing to act on here"));
        }
    }

    fn is_selected(&self, id: PaneId, at: (f64, f64)) -> bool {
        self.panes.get(&id).is_some_and(|pane| {
            let cell = pane.cell_at(at).0;
            let mut scratch = Default::default();
            let row = pane.terminal.row(cell.line, &mut scratch);
            pane.terminal
                .selection()
                .is_some_and(|it| it.columns(cell.line, row).contains(&cell.column))
        })
    }

    pub(super) fn open_selection_menu(&mut self, id: PaneId, at: (f64, f64)) {
        let mut menu = Menu::new(Some(at), None);
        let target = self.selection_as_target(id);
        self.add_action(&mut menu, "Copy", &Action::CopyClipboard, false);
        menu.add(Item { dimmed: target.is_none(), ..Item::new("Open as URL", "") }, |workspace| {
            target.into_iter().for_each(|target| workspace.open_link(&target));
        });
        self.open_with_way_to_controls(menu, Some(at));
    }

    pub(super) fn open_link_menu(&mut self, link: Link, at: Option<(f64, f64)>) {
        let mut menu = Menu::new(at, Some(link.clone()));
        if let Some(named) = self.previewable(&link.target) {
            menu.add(Item::new("Preview", ""), |workspace| workspace.preview(named));
        }
        if link.opens() {
            let target = link.target.clone();
            menu.add(Item::new("Open", ""), move |workspace| workspace.open_link(&target));
        }
        let copies = match link.target {
            Target::Color(_) => vec![("Copy as hex", link.text)],
            Target::Path(path) if path.is_absolute() && !link.text.starts_with('/') => {
                vec![
                    ("Copy relative path", link.text),
                    ("Copy full path", path.display().to_string()),
                ]
            }
            _ => vec![("Copy", link.text)],
        };
        for (label, text) in copies {
            menu.add(Item::new(label, ""), |workspace| workspace.copy_link(text));
        }
        self.open_with_way_to_controls(menu, at);
    }

    /// A screen may be all links or all selected, and the controls must still be in reach.
    fn open_with_way_to_controls(&mut self, mut menu: Menu, at: Option<(f64, f64)>) {
        let item = Item::of_action("More", &Action::Menu, &self.settings.keys);
        menu.add(Item { ruled: true, ..item }, move |workspace| workspace.open_controls(at));
        self.open(menu);
    }
}
