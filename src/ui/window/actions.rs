//! Carrying out the actions that need only the view and commands.

use rushlight_backends::{LightRequest, Request, Selection};
use rushlight_base::language::translate;
use rushlight_base::{tr, tr_noop};
use rushlight_config::Action;

use crate::session::{Axis, Pane, PaneCommand, Tabs};
use crate::term::{Modes, Terminal};
use crate::ui::effect::{Effect, InputMethodRequest};
use crate::ui::layout::Direction;
use crate::ui::look::font::FontChange;
use crate::ui::overlays::about::About;
use crate::ui::overlays::calibration::Calibration;
use crate::ui::overlays::characters::Characters;
use crate::ui::overlays::command_line::{CommandLine, Topic};
use crate::ui::overlays::hints::{Purpose, show_hints};
use crate::ui::overlays::keyboard_select::select_with_keyboard;
use crate::ui::overlays::menus::controls_menu;
use crate::ui::overlays::message::MessageBox;
use crate::ui::overlays::search::search_for;
use crate::ui::overlays::settings::SettingsPanel;
use crate::ui::overlays::switcher::open_tab_switcher;
use crate::ui::overlays::user_menu::UserMenu;
use crate::ui::tasks::close::{close_panes, confirm_quit, confirm_reboot, quit_effect};
use crate::ui::tasks::copy::{copy, copy_output, copy_with, page_output, select_output};
use crate::ui::tasks::run::{ask_to_run, run_shell_command};
use crate::ui::tasks::save::{
    ask_to_export_settings, ask_to_save_history, ask_to_save_layout, print, write_history,
};
use crate::ui::tasks::tabs::{
    ask_for_title, cycle_focus, focus_towards, move_divider, show_entry, split_pane, step_entry,
    swap_pane,
};
use crate::ui::text::units::{all_text, nearest_prompt};
use crate::ui::view::{Group, View};
use crate::ui::widget::{Command, Commands, Message, SettingsCommand};

const GROUPED: &str = tr_noop!("What you type now goes to");

/// Returns false if the action has nothing to act on.
pub fn perform(action: &Action, view: &mut View, out: &mut Commands) -> bool {
    let terminal = view.session().focused_terminal();
    let page = view.session().focused().map_or(1, Pane::page_lines);
    let active_tab = view.session().tabs().active_index();
    match *action {
        Action::ScrollPageUp => return scroll(-page, view, out),
        Action::ScrollPageDown => return scroll(page, view, out),
        Action::ScrollLineUp => return scroll(-1, view, out),
        Action::ScrollLineDown => return scroll(1, view, out),
        Action::ScrollToTop => return scroll(i64::MIN, view, out),
        Action::ScrollToBottom => return scroll(i64::MAX, view, out),
        Action::Scroll(distance) => {
            let all = terminal.map_or(0, |it| it.lines().end - it.lines().start);
            return scroll(distance.in_lines(page as u64, all), view, out);
        }
        Action::PreviousPrompt => return jump_to_prompt(false, view, out),
        Action::NextPrompt => return jump_to_prompt(true, view, out),
        Action::Search => search_for("", view, out),
        Action::Find(ref text) => search_for(text, view, out),
        Action::Highlight(ref text) => {
            if let Some(id) = view.session().focused_id() {
                out.push(Command::Tell(Message::Mark(id, text.clone())));
            }
        }
        Action::Miniview => to_focused(PaneCommand::ToggleMiniview, view, out),
        Action::SaveHistory => ask_to_save_history("", view, out),
        Action::AskWriteHistory(ref file) => ask_to_save_history(file, view, out),
        Action::WriteHistory(ref file) => write_history(file, view, out),
        Action::PrintScreen => print(false, view, out),
        Action::PrintHistory => print(true, view, out),
        Action::KeyboardSelect => select_with_keyboard(view, out),
        Action::TabSwitcher => return open_tab_switcher(view, out),
        Action::SaveLayout => ask_to_save_layout(out),

        // Without a selection the clipboard's key still stops here: a program that got
        // Ctrl+Shift+C would take it for Ctrl+C.
        Action::CopyClipboard => {
            if !copy(Selection::Clipboard, view, out) {
                out.fail("nothing is selected");
            }
        }
        Action::CopyPrimary => return copy(Selection::Primary, view, out),
        Action::CopyRegister(number) => {
            return copy_with(view, out, move |text| Command::SetRegister(number, text));
        }
        Action::PasteRegister(number) => {
            let paste = Command::PasteRegister(number, view.input_targets());
            out.push(Command::AfterCopies(Box::new(paste)));
        }
        Action::SelectAll => {
            to_focused(PaneCommand::Select(terminal.and_then(all_text)), view, out);
            out.call(|view, out| _ = copy(Selection::Primary, view, out));
        }
        Action::PasteClipboard => out.push(Command::Paste(Selection::Clipboard)),
        Action::PastePrimary => out.push(Command::Paste(Selection::Primary)),

        Action::NextWindow => out.effect(Effect::FocusNextWindow),
        Action::NewWindow => out.effect(Effect::NewWindow {
            directory: view.session().launch_usable_shell().directory,
        }),
        Action::MoveTabToNewWindow if view.session().tabs().all().len() < 2 => return false,
        Action::MoveTabToNewWindow => out.effect(Effect::MoveTab { to_new_window: true }),
        Action::MoveTabToNextWindow => out.effect(Effect::MoveTab { to_new_window: false }),
        Action::NewTabInSplit => {
            out.session(|session| session.open_tab_in_split(session.launch_usable_shell()))
        }
        Action::NewTab => out.open_tab(view.session().launch_usable_shell()),
        Action::NextTab => return step_entry(true, view, out),
        Action::PreviousTab => return step_entry(false, view, out),
        Action::Tab(number) => {
            return show_entry(usize::from(number).wrapping_sub(1), view, out);
        }
        Action::MoveTabLeft => {
            return view.session_mut().change_tabs(|tabs| tabs.move_to(active_tab.wrapping_sub(1)));
        }
        Action::MoveTabRight => {
            return view.session_mut().change_tabs(|tabs| tabs.move_to(active_tab + 1));
        }
        Action::SplitRight => {
            split_pane(Axis::Horizontal, view.session().launch_usable_shell(), view, out)
        }
        Action::SplitDown => {
            split_pane(Axis::Vertical, view.session().launch_usable_shell(), view, out)
        }
        Action::ClosePane => {
            close_panes(view.session().focused_id().into_iter().collect(), view, out)
        }
        Action::NextPane => return cycle_focus(true, view, out),
        Action::PreviousPane => return cycle_focus(false, view, out),
        Action::FocusUp => return focus_towards(Direction::Up, view, out),
        Action::FocusDown => return focus_towards(Direction::Down, view, out),
        Action::FocusLeft => return focus_towards(Direction::Left, view, out),
        Action::FocusRight => return focus_towards(Direction::Right, view, out),
        Action::ResizeUp => return move_divider(Direction::Up, view, out),
        Action::ResizeDown => return move_divider(Direction::Down, view, out),
        Action::ResizeLeft => return move_divider(Direction::Left, view, out),
        Action::ResizeRight => return move_divider(Direction::Right, view, out),
        Action::SwapNext => return swap_pane(true, view, out),
        Action::SwapPrevious => return swap_pane(false, view, out),
        Action::ZoomPane => return view.session_mut().change_tabs(Tabs::toggle_zoom),
        Action::SetTitle => ask_for_title(view, out),
        Action::GroupVisible => return toggle_group(Group::Visible, view, out),
        Action::GroupAll => return toggle_group(Group::All, view, out),
        Action::OpenLink => show_hints(Purpose::Open, view, out),
        Action::CopyLink => show_hints(Purpose::Copy, view, out),
        Action::PasteLink => show_hints(Purpose::Paste, view, out),
        Action::CopyOutput => copy_output(view, out),
        Action::SelectOutput => select_output(view, out),
        Action::PageOutput => page_output(view, out),

        Action::ToggleInputMethod => out.effect(Effect::InputMethod(InputMethodRequest::Toggle)),
        Action::CodePoint => {
            out.open(CommandLine::new(Topic::Characters(Characters::default()), view))
        }
        Action::PickCharacter => {
            out.open(CommandLine::new(Topic::Characters(Characters::with_names()), view))
        }
        Action::ScreenKeyboard => out.push(Command::ToggleKeyboard),
        Action::Menu => out.open(controls_menu(None, view)),
        Action::CommandPalette => out.open(CommandLine::new(Topic::Actions, view)),
        Action::CommandMode => out.open(CommandLine::new(Topic::Commands, view)),
        Action::Settings => out.open(SettingsPanel::default()),
        Action::OpenMenu(ref name) => UserMenu::open(name, None, view, out),
        Action::Message(ref text) => out.open(MessageBox::new(text)),
        Action::About => out.open(About::new(view.session().scheme())),
        Action::Set(ref assignment) => {
            out.settings(SettingsCommand::SetForWindow(vec![assignment.clone()]))
        }
        Action::Toggle(ref key) => match view.settings().toggled(key) {
            Ok(assignment) => out.settings(SettingsCommand::SetForWindow(vec![assignment])),
            Err(error) => out.warn(error.to_string()),
        },
        Action::SaveSettings => out.settings(SettingsCommand::SaveAll),
        Action::ExportSettings(ref file) => ask_to_export_settings(file, out),
        Action::Detach | Action::Restart if view.session().name().is_none() => return false,
        Action::Detach => out.effect(Effect::Detach),
        Action::Restart => out.effect(Effect::Restart),
        Action::Reboot => confirm_reboot(view, out),
        Action::Blank => out.request(Request::Light(LightRequest::Blank)),
        Action::Wake => out.request(Request::Light(LightRequest::Wake)),
        Action::Dim(percent) => out.request(Request::Light(LightRequest::Set(percent))),
        Action::BrightnessUp => out.request(Request::Light(LightRequest::Step { up: true })),
        Action::BrightnessDown => out.request(Request::Light(LightRequest::Step { up: false })),
        Action::CalibrateTouch => Calibration::open(out),
        Action::Lock => out.effect(Effect::Lock),

        Action::FontBigger => out.font(FontChange::Step(1)),
        Action::FontSmaller => out.font(FontChange::Step(-1)),
        Action::FontReset => out.font(FontChange::Reset),
        Action::FontSlot(slot) if usize::from(slot) >= view.settings().font.slots.len() => {
            return false;
        }
        Action::FontSlot(slot) => out.font(FontChange::Slot(slot.into())),
        Action::FontBig => out.font(FontChange::Size(2.0 * view.settings().font.size)),
        Action::ToggleFullscreen => out.request(Request::Fullscreen(!view.is_fullscreen())),

        Action::ClearHistory => to_focused(PaneCommand::ClearHistory, view, out),
        Action::ResetTerminal => to_focused(PaneCommand::Reset, view, out),
        Action::Interpret(ref text) => to_focused(PaneCommand::Interpret(text.clone()), view, out),
        Action::Run(ref command) => run_shell_command(command, view, out),
        Action::AskRun(ref command) => ask_to_run(command, out),
        Action::Encoding(encoding) => to_focused(PaneCommand::SetEncoding(encoding), view, out),
        Action::Signal(signal) => to_focused(PaneCommand::Signal(signal), view, out),
        Action::Quit(ref outcome) => confirm_quit(quit_effect(outcome), view, out),
        // The rest belong to widgets, and none of those had anything to act on.
        _ => return false,
    }
    true
}

fn toggle_group(group: Group, view: &mut View, out: &mut Commands) -> bool {
    let session = view.session();
    let members = if group == Group::All { session.panes().len() } else { session.shown().count() };
    if view.group() == group {
        view.set_group(Group::None);
        out.push(Command::Withdraw(translate(GROUPED)));
    } else if members > 1 {
        view.set_group(group);
        out.notify(format!("{} {}", translate(GROUPED), tr!("{members} panes", members)));
    } else {
        return false;
    }
    true
}

fn to_focused(command: PaneCommand, view: &View, out: &mut Commands) {
    if let Some(id) = view.session().focused_id() {
        out.pane(id, command);
    }
}

/// The focused terminal, unless it shows the alternate screen, which has no history.
fn with_history(view: &View) -> Option<&Terminal> {
    view.session().focused_terminal().filter(|it| !it.modes().contains(Modes::ALTERNATE_SCREEN))
}

fn scroll(lines: i64, view: &View, out: &mut Commands) -> bool {
    to_focused(PaneCommand::ScrollBy(lines), view, out);
    with_history(view).is_some()
}

fn jump_to_prompt(forward: bool, view: &View, out: &mut Commands) -> bool {
    let Some(line) = with_history(view).and_then(|it| nearest_prompt(it, forward)) else {
        return false;
    };
    to_focused(PaneCommand::ScrollTo(line), view, out);
    true
}
