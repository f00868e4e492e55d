//! Panes that are attached to GNU screen, whose windows stand among the tabs.

use rushlight_base::language::translate;
use rushlight_base::{tr, tr_noop};
use rushlight_config::Action;
use rushlight_config::screen::{self, Window};

use crate::session::{PaneCommand, PaneId, RemoteTab};
use crate::term::Event;
use crate::ui::{Commands, Confirm, Flow, Message, Prompt, View, Widget};

const END_WINDOW: &str = tr_noop!("End this window of screen?");

pub struct GnuScreen;

/// Nothing is sent unless screen has answered there. Until then the keys could reach a prompt
/// for a password.
fn give_command(id: PaneId, command: &str, view: &View, out: &mut Commands) {
    if view.session().pane(id).is_some_and(|pane| !pane.remote_tabs().is_empty()) {
        out.send(id, screen::keys_for(command));
    }
}

fn ask_for_command(id: PaneId, command: &str, out: &mut Commands) {
    let template = command.contains("%s").then(|| command.to_owned());
    // All that will run is in sight, in the label or in the field.
    let (label, text) = match template.as_deref() {
        Some("title %s" | "screen -t %s") => (tr!("Name of the window").into(), ""),
        Some(template) => (tr!("%s in: {template}", template), ""),
        None => (tr!("Command for screen").to_owned(), command),
    };
    let prompt = Prompt::new(label, text.to_owned(), move |typed, view, out| match template {
        Some(template) => {
            give_command(id, &template.replace("%s", &screen::quote(&typed)), view, out)
        }
        None => give_command(id, &typed, view, out),
    });
    out.open(prompt.read_in_full());
}

fn question(id: PaneId, title: &str, detail: &str, command: String) -> Confirm {
    let give = move |view: &View, out: &mut Commands| give_command(id, &command, view, out);
    Confirm::new(title, vec![detail.into()], tr!("Yes"), give)
}

fn remote_tab(Window { number, title, is_current, had_activity, had_bell }: Window) -> RemoteTab {
    RemoteTab { number, title, is_current, had_activity, had_bell }
}

impl Widget for GnuScreen {
    fn perform(&mut self, action: &Action, view: &View, out: &mut Commands) -> Flow {
        let Some(pane) = view.session().focused().filter(|pane| !pane.remote_tabs().is_empty())
        else {
            return Flow::Pass;
        };
        let id = pane.id();
        match action {
            Action::NewTab => give_command(id, "screen", view, out),
            Action::SetTitle => ask_for_command(id, "title %s", out),
            Action::Screen(command) => give_command(id, command, view, out),
            Action::AskScreen(command) => ask_for_command(id, command, out),
            Action::ConfirmScreen(command) => {
                let current = pane.remote_tabs().iter().find(|window| window.is_current);
                let (title, detail) = match (command.as_str(), current) {
                    ("kill", Some(window)) => (translate(END_WINDOW), window.title.as_str()),
                    ("remove", _) => (tr!("Remove this region?"), tr!("Its window stays")),
                    (command, _) => (tr!("Give screen this command?"), command),
                };
                question(id, title, detail, command.clone()).open(view, out);
            }
            _ => return Flow::Pass,
        }
        Flow::Stay
    }

    fn hear(&mut self, message: &Message<'_>, view: &View, out: &mut Commands) {
        match *message {
            // Screen reports its windows through the title.
            Message::Terminal { pane: id, event: Event::TitleChanged, .. } => {
                if let Some(pane) = view.session().pane(id)
                    && pane.has_multiplexer()
                    && let Some(windows) = screen::windows(pane.terminal().title())
                {
                    let tabs = windows.into_iter().map(remote_tab).collect();
                    out.pane(id, PaneCommand::SetRemoteTabs(tabs));
                }
            }
            Message::ShowRemoteTab(id, ref window) if !window.is_current => {
                give_command(id, &format!("select {}", window.number), view, out)
            }
            Message::CloseRemoteTab(id, ref window) => {
                let command = format!("at {}# kill", window.number);
                question(id, translate(END_WINDOW), &window.title, command).open(view, out);
            }
            _ => {}
        }
    }
}
