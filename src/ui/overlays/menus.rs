//! What the controls menu and the context menus hold.

use rushlight_base::language::translate;
use rushlight_base::{tr, tr_noop};
use rushlight_config::Action;

use crate::session::{Pane, PaneId};
use crate::term::{Row, Terminal};
use crate::ui::dialogs::{Item, Menu};
use crate::ui::links::helper::previewable;
use crate::ui::links::{Link, Target, selection_as_target};
use crate::ui::tasks::open::{open_link, preview};
use crate::ui::view::{Group, View};

/// The controls menu, group by group.
const CONTROLS: &[&[(&str, Action)]] = &[
    &[
        (tr_noop!("New tab"), Action::NewTab),
        (tr_noop!("New window"), Action::NewWindow),
        (tr_noop!("Tab to new window"), Action::MoveTabToNewWindow),
        (tr_noop!("Split right"), Action::SplitRight),
        (tr_noop!("Split down"), Action::SplitDown),
        (tr_noop!("Tab in this split"), Action::NewTabInSplit),
    ],
    &[
        (tr_noop!("Copy"), Action::CopyClipboard),
        (tr_noop!("Paste"), Action::PasteClipboard),
        (tr_noop!("Search"), Action::Search),
    ],
    &[
        (tr_noop!("Miniview"), Action::Miniview),
        (tr_noop!("Tab switcher"), Action::TabSwitcher),
        (tr_noop!("Set title"), Action::SetTitle),
        (tr_noop!("Grouped input"), Action::GroupVisible),
        (tr_noop!("Save layout"), Action::SaveLayout),
    ],
    &[
        (tr_noop!("Keyboard"), Action::ScreenKeyboard),
        (tr_noop!("Command"), Action::CommandMode),
        (tr_noop!("Settings"), Action::Settings),
        (tr_noop!("Lock"), Action::Lock),
        (tr_noop!("About"), Action::About),
    ],
    &[(tr_noop!("Detach"), Action::Detach), (tr_noop!("Close pane"), Action::ClosePane)],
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
                view.capabilities().windows && view.session().tabs().all().len() > 1
            }
            Action::NewTabInSplit => view.session().shown().count() > 1,
            Action::Detach => view.session().name().is_some(),
            Action::ScreenKeyboard => view.pointer().has_been_touched,
            _ => view.display_allows(action),
        };
        for (index, (label, action)) in group.iter().filter(possible).enumerate() {
            add_action(&mut menu, label, action, index == 0, view);
        }
    }
    menu
}

fn add_action(menu: &mut Menu, label: &str, action: &'static Action, ruled: bool, view: &View) {
    let session = view.session();
    let dimmed = match action {
        Action::CopyClipboard => session.focused_terminal().and_then(Terminal::selection).is_none(),
        Action::GroupVisible => session.shown().count() < 2 && view.group() != Group::Visible,
        Action::TabSwitcher => session.tabs().all().len() < 2,
        _ => false,
    };
    let label = match action {
        Action::Miniview if session.focused().is_some_and(Pane::has_miniview) => {
            tr!("Hide miniview")
        }
        Action::GroupVisible if view.group() == Group::Visible => tr!("End grouped input"),
        _ => translate(label),
    };
    let item = Item { dimmed, ruled, ..Item::of_action(label, action, &view.settings().keys) };
    menu.add(item, |_, out| out.perform(action.clone()));
}

pub fn is_selected(pane: &Pane, at: (f64, f64)) -> bool {
    let (cell, _) = pane.cell_at(at);
    let mut scratch = Row::default();
    let row = pane.terminal().row(cell.line, &mut scratch);
    pane.terminal().selection().is_some_and(|it| it.columns(cell.line, row).contains(&cell.column))
}

pub fn selection_menu(id: PaneId, at: (f64, f64), view: &View) -> Menu {
    let mut menu = Menu::new(Some(at), None);
    let target = view.session().pane(id).and_then(|pane| selection_as_target(view, pane));
    add_action(&mut menu, tr!("Copy"), &Action::CopyClipboard, false, view);
    let item = Item { dimmed: target.is_none(), ..Item::new(tr!("Open as URL"), "") };
    menu.add(item, |view, out| {
        if let Some(target) = target {
            open_link(&target, view, out);
        }
    });
    with_way_to_controls(menu, Some(at), view)
}

pub fn link_menu(link: Link, at: Option<(f64, f64)>, view: &View) -> Menu {
    let mut menu = Menu::new(at, Some(link.clone()));
    if let Some(location) = previewable(&link.target, view.session().machine()) {
        menu.add(Item::new(tr!("Preview"), ""), |view, out| preview(location, view, out));
    }
    if link.opens() {
        let target = link.target.clone();
        menu.add(Item::new(tr!("Open"), ""), move |view, out| open_link(&target, view, out));
    }
    let copies = match link.target {
        Target::Color(_) => vec![(tr!("Copy as hex"), link.text)],
        Target::Path(path) | Target::Source(path, _)
            if path.is_absolute() && !link.text.starts_with('/') =>
        {
            vec![
                (tr!("Copy relative path"), link.text),
                (tr!("Copy full path"), path.display().to_string()),
            ]
        }
        _ => vec![(tr!("Copy"), link.text)],
    };
    for (label, text) in copies {
        menu.add(Item::new(label, ""), |_, out| out.copy_link(text));
    }
    with_way_to_controls(menu, at, view)
}

/// A screen may be all links or all selected, and the controls must still be in reach.
fn with_way_to_controls(mut menu: Menu, at: Option<(f64, f64)>, view: &View) -> Menu {
    let item = Item::of_action(tr!("More"), &Action::Menu, &view.settings().keys);
    menu.add(Item { ruled: true, ..item }, move |view, out| out.open(controls_menu(at, view)));
    menu
}
