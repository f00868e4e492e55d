//! Carrying out actions.

use rushlight_backends::{Request, Selection};
use rushlight_config::Action;

use super::focus::Direction;
use super::keyboard::Group;
use super::layout::{Axis, Tree};
use super::overlay::{About, CommandLine, Message, Prompt, SettingsPanel, UserMenu};
use super::{Effect, Workspace};
use crate::term::{Modes, Terminal};

const GROUPED: &str = "What you type now goes to";

impl Workspace {
    /// Returns false if the action has nothing to act on, so that its key can go to the program.
    pub fn perform(&mut self, action: &Action) -> bool {
        let page =
            self.focused_terminal().map_or(1, |terminal| terminal.size().rows.max(2) as i64 - 1);
        if let Err(reason) = self.check_remote_action(action) {
            self.fail(reason);
            return false;
        }
        match *action {
            _ if !self.confinement.allows_action(action) => return false,
            Action::ScrollPageUp => return self.scroll(-page),
            Action::ScrollPageDown => return self.scroll(page),
            Action::ScrollLineUp => return self.scroll(-1),
            Action::ScrollLineDown => return self.scroll(1),
            Action::ScrollToTop => return self.scroll(i64::MIN),
            Action::ScrollToBottom => return self.scroll(i64::MAX),
            Action::Scroll(distance) => {
                let all = self.focused_terminal().map_or(0, |it| it.lines().end - it.lines().start);
                return self.scroll(distance.in_lines(page as u64, all));
            }
            Action::PreviousPrompt => return self.jump_to_prompt(false),
            Action::NextPrompt => return self.jump_to_prompt(true),
            Action::Search => self.search_for(""),
            Action::Find(ref text) => self.search_for(text),
            Action::Highlight(ref text) => {
                self.focused_id().into_iter().for_each(|id| self.mark(id, text))
            }
            Action::Miniview => self.toggle_miniview(),
            Action::SaveHistory => self.ask_to_save_history(""),
            Action::AskWriteHistory(ref file) => self.ask_to_save_history(file),
            Action::WriteHistory(ref file) => self.write_history(file),
            Action::PrintScreen => self.print(false),
            Action::PrintHistory => self.print(true),
            Action::KeyboardSelect => self.select_with_keyboard(),
            Action::TabSwitcher => return self.open_tab_switcher(),
            Action::SaveLayout => self.ask_to_save_layout(),

            // Without a selection the clipboard's key still stops here: a program that got
            // Ctrl+Shift+C would take it for Ctrl+C.
            Action::CopyClipboard => {
                if !self.copy(Selection::Clipboard) {
                    self.fail("nothing is selected");
                }
            }
            Action::CopyPrimary => return self.copy(Selection::Primary),
            Action::CopyRegister(number) => return self.copy_to_register(number),
            Action::PasteRegister(number) => self.paste_register(number),
            Action::SelectAll => self.select_all(),
            Action::PasteClipboard => self.paste_selection(Selection::Clipboard),
            Action::PastePrimary => self.paste_selection(Selection::Primary),

            Action::NewWindow if !self.capabilities.windows => return false,
            Action::NewWindow => {
                self.effects.push(Effect::NewWindow { directory: self.launch_here().directory })
            }
            Action::NewTab if self.command_screen("screen") => {}
            Action::NewTab => self.open_tab(&Tree::Leaf(self.launch_here())),
            Action::NextTab => return self.step_entry(true),
            Action::PreviousTab => return self.step_entry(false),
            Action::Tab(number) => return self.show_entry(usize::from(number).wrapping_sub(1)),
            Action::MoveTabLeft => return self.move_tab(self.active_tab.wrapping_sub(1)),
            Action::MoveTabRight => return self.move_tab(self.active_tab + 1),

            Action::SplitRight => self.split(Axis::Horizontal),
            Action::SplitDown => self.split(Axis::Vertical),
            Action::ClosePane => self.confirm_closing(self.focused_id().into_iter().collect()),
            Action::NextPane => return self.cycle_focus(true),
            Action::PreviousPane => return self.cycle_focus(false),
            Action::FocusUp => return self.focus_towards(Direction::Up),
            Action::FocusDown => return self.focus_towards(Direction::Down),
            Action::FocusLeft => return self.focus_towards(Direction::Left),
            Action::FocusRight => return self.focus_towards(Direction::Right),
            Action::ZoomPane => return self.toggle_zoom(),
            Action::SetTitle if self.ask_screen("title %s") => {}
            Action::SetTitle => self.ask_for_title(),
            Action::GroupVisible => {
                return self.toggle_group(Group::Visible, self.shown_panes().len());
            }
            Action::GroupAll => return self.toggle_group(Group::All, self.panes.len()),

            Action::OpenLink => self.show_hints(false),
            Action::CopyLink => self.show_hints(true),
            Action::Agree => return self.answer_question(true),
            Action::Dismiss => {
                return self.answer_question(false)
                    || self.focused_id().is_some_and(|id| self.dismiss_popup(id));
            }
            Action::PlayPause
            | Action::SeekBack
            | Action::SeekForward
            | Action::VolumeDown
            | Action::VolumeUp
            | Action::Mute => return self.control_focused_player(action),
            Action::ScreenKeyboard => self.toggle_screen_keyboard(),
            Action::Menu => self.open_controls(None),
            Action::CommandMode => self.open(CommandLine::new(self)),
            Action::Settings => self.open(SettingsPanel::default()),
            Action::OpenMenu(ref name) => UserMenu::open(name, None, self),
            Action::Message(ref text) => self.open(Message(text.clone())),
            Action::Set(ref assignment) => self.set_for_window([assignment.clone()]),
            Action::Toggle(ref key) => self.toggle_for_window(key),
            Action::SaveSettings => self.save_window_settings(),
            Action::ExportSettings(ref file) => self.ask_to_export_settings(file),
            Action::Lock => return self.ask_to_lock(),
            Action::About => self.open(About::new(self)),

            Action::FontBigger => self.step_font(1),
            Action::FontSmaller => self.step_font(-1),
            Action::FontReset => self.reset_font(),
            Action::FontSlot(slot) => return self.use_font_slot(slot.into()),
            Action::FontBig => self.set_font_size(2.0 * self.settings.font.size),
            Action::ToggleFullscreen if !self.capabilities.windows => return false,
            Action::ToggleFullscreen => self.request(Request::Fullscreen(!self.fullscreen)),

            Action::ClearHistory => self.change_terminal(Terminal::clear_history),
            Action::ResetTerminal => {
                self.change_terminal(Terminal::reset);
                if let Some(id) = self.focused_id() {
                    self.undo_output(id);
                }
            }
            Action::Send(ref text) => {
                if !self.send(|_| text.clone()) && !text.is_empty() {
                    self.fail(
                        "the pane takes no input: its program has ended or is sending a file",
                    );
                }
                self.typed();
            }
            Action::Interpret(ref text) => {
                self.focused_id().into_iter().for_each(|id| self.interpret(id, text))
            }

            Action::Run(ref command) => self.run_shell_command(command),
            Action::AskRun(ref command) => self.ask_to_run(command),
            Action::Signal(signal) => {
                self.effects.extend(self.focused_id().map(|id| Effect::Signal(id, signal)))
            }
            Action::Quit(ref outcome) => self.quit(outcome),
            Action::Screen(ref command) => return self.command_screen(command),
            Action::AskScreen(ref command) => return self.ask_screen(command),
            Action::ConfirmScreen(ref command) => return self.confirm_screen(command),
            Action::Several(ref steps) => {
                let mut performed = steps.0.is_empty();
                for step in &steps.0 {
                    // A step may use the text that the one before it has copied.
                    self.finish_extractions();
                    performed |= self.perform(step);
                }
                return performed;
            }
        }
        self.redraw_soon();
        true
    }

    fn change_terminal(&mut self, change: impl FnOnce(&mut Terminal)) {
        if let Some(pane) = self.focused_mut() {
            change(&mut pane.terminal);
        }
    }

    fn scroll(&mut self, lines: i64) -> bool {
        let has_history = |terminal: &Terminal| !terminal.modes().contains(Modes::ALTERNATE_SCREEN);
        let scrolls = self.focused_terminal().is_some_and(has_history);
        self.change_terminal(|terminal| terminal.scroll_by(lines));
        self.redraw_soon();
        scrolls
    }

    fn toggle_group(&mut self, group: Group, members: usize) -> bool {
        let ending = self.keyboard.group == group;
        if ending || members > 1 {
            self.keyboard.group = if ending { Group::None } else { group };
            if ending {
                self.withdraw_notice(GROUPED);
            } else {
                self.notify(format!("{GROUPED} {members} panes"));
            }
            self.redraw_soon();
        }
        ending || members > 1
    }

    fn ask_for_title(&mut self) {
        let (Some(id), Some(pane)) = (self.focused_id(), self.focused()) else { return };
        let current = pane.launch.title.clone().unwrap_or_default();
        self.open(Prompt::new("Title (empty: the program's)", current, move |workspace, title| {
            if let Some(pane) = workspace.panes.get_mut(&id) {
                pane.launch.title = Some(title).filter(|title| !title.is_empty());
            }
        }));
    }
}
