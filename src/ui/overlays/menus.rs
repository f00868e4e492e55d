//! What the controls menu and the context menus hold.

use rushlight_config::Action;

use crate::session::{Pane, PaneId};
use crate::term::{Row, Terminal};
use crate::ui::dialogs::item::Item;
use crate::ui::dialogs::menu::Menu;
use crate::ui::links::helper::previewable;
use crate::ui::links::{Link, Target, selection_as_target};
use crate::ui::tasks::open::{open_link, preview};
use crate::ui::view::{Group, View};

/// The controls menu, group by group.
const CONTROLS: &[&[(&str, Action)]] = &[
    &[
        ("New tab", Action::NewTab),
        ("New window", Action::NewWindow),
        ("Tab to new window", Action::MoveTabToNewWindow),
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
    &[("Detach", Action::Detach), ("Close terminal", Action::ClosePane)],
];

/// For the selection, the link or the colour under the pointer, or else the controls.
pub fn context_menu(pane: &Pane, link: Option<Link>, at: (f64, f64), view: &View) -> Menu {
    if is_selected(pane, at) {
        selection_menu(pane.id(), at, view)
    } else if let Some(link) = link {
        link_menu(link, Some(at), view)
    } else {
        controls_menu(Some(at), view)
    }
}

pub fn controls_menu(at: Option<(f64, f64)>, view: &View) -> Menu {
    let mut menu = Menu::new(at, None);
    for group in CONTROLS {
        let possible = |(_, action): &&(_, Action)| match action {
            Action::NewWindow => view.capabilities().windows,
            Action::MoveTabToNewWindow => {
                view.capabilities().windows && view.session.tabs().all().len() > 1
            }
            Action::Detach => view.session.name().is_some(),
            Action::Lock => view.capabilities().exclusive,
            Action::ScreenKeyboard => view.pointer.has_been_touched,
            _ => true,
        };
        for (index, (label, action)) in group.iter().filter(possible).enumerate() {
            add_action(&mut menu, label, action, index == 0, view);
        }
    }
    menu
}

fn add_action(menu: &mut Menu, label: &str, action: &'static Action, ruled: bool, view: &View) {
    let session = &view.session;
    let dimmed = match action {
        Action::CopyClipboard => session.focused_terminal().and_then(Terminal::selection).is_none(),
        Action::GroupVisible => session.shown().count() < 2 && view.group != Group::Visible,
        Action::TabSwitcher => session.tabs().all().len() < 2,
        _ => false,
    };
    let label = match action {
        Action::Miniview if session.focused().is_some_and(Pane::has_miniview) => "Hide miniview",
        Action::GroupVisible if view.group == Group::Visible => "End grouped input",
        _ => label,
    };
    let item = Item { dimmed, ruled, ..Item::of_action(label, action, &view.settings().keys) };
    menu.add(item, |_, out| out.perform(action.clone()));
}

fn is_selected(pane: &Pane, at: (f64, f64)) -> bool {
    let (cell, _) = pane.cell_at(at);
    let mut scratch = Row::default();
    let row = pane.terminal().row(cell.line, &mut scratch);
    pane.terminal().selection().is_some_and(|it| it.columns(cell.line, row).contains(&cell.column))
}

pub fn selection_menu(id: PaneId, at: (f64, f64), view: &View) -> Menu {
    let mut menu = Menu::new(Some(at), None);
    let target = selection_as_target(view, id);
    add_action(&mut menu, "Copy", &Action::CopyClipboard, false, view);
    menu.add(Item { dimmed: target.is_none(), ..Item::new("Open as URL", "") }, |view, out| {
        if let Some(target) = target {
            open_link(&target, view, out);
        }
    });
    with_way_to_controls(menu, Some(at), view)
}

pub fn link_menu(link: Link, at: Option<(f64, f64)>, view: &View) -> Menu {
    let mut menu = Menu::new(at, Some(link.clone()));
    if let Some(location) = previewable(&link.target, view.session.machine()) {
        menu.add(Item::new("Preview", ""), |view, out| preview(location, view, out));
    }
    if link.opens() {
        let target = link.target.clone();
        menu.add(Item::new("Open", ""), move |view, out| open_link(&target, view, out));
    }
    let copies = match link.target {
        Target::Color(_) => vec![("Copy as hex", link.text)],
        Target::Path(path) | Target::Source(path, _)
            if path.is_absolute() && !link.text.starts_with('/') =>
        {
            vec![("Copy relative path", link.text), ("Copy full path", path.display().to_string())]
        }
        _ => vec![("Copy", link.text)],
    };
    for (label, text) in copies {
        menu.add(Item::new(label, ""), |_, out| out.copy_link(text));
    }
    with_way_to_controls(menu, at, view)
}

/// A screen may be all links or all selected, and the controls must still be in reach.
fn with_way_to_controls(mut menu: Menu, at: Option<(f64, f64)>, view: &View) -> Menu {
    let item = Item::of_action("More", &Action::Menu, &view.settings().keys);
    menu.add(Item { ruled: true, ..item }, move |view, out| out.open(controls_menu(at, view)));
    menu
}
