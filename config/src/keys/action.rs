//! Everything that a key, a menu or a command can ask for.

use std::fmt;
use std::str::FromStr;

use rushlight_term::TextEncoding;

use super::{Distance, Steps};
use crate::{Error, names};

/// Defines [`Action`] from rows of `Variant = "name", "description";`. A variant may take one
/// argument, `Variant(label: Type)`, of any type with `Default`, `Display` and `FromStr`.
macro_rules! actions {
    ($($variant:ident $(($label:ident: $type:ty))? = $name:literal, $description:literal;)*) => {
        /// Written as its name, or as `name:argument`.
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum Action {
            $(#[doc = $description] $variant $(($type))?,)*
        }

        impl Action {
            /// One of each action; those that take an argument hold its default value.
            pub fn all() -> Vec<Self> {
                vec![$(Self::$variant $((<$type>::default()))?),*]
            }

            pub fn name(&self) -> &'static str {
                match self {
                    $(Self::$variant { .. } => $name,)*
                }
            }

            pub fn description(&self) -> &'static str {
                match self {
                    $(Self::$variant { .. } => $description,)*
                }
            }

            /// What the action's argument is called, if it takes one.
            pub fn argument_label(&self) -> Option<&'static str> {
                match self {
                    $($(Self::$variant(_) => Some(stringify!($label)),)?)*
                    _ => None,
                }
            }

            fn argument(&self) -> Option<&dyn fmt::Display> {
                match self {
                    $($(Self::$variant($label) => Some($label),)?)*
                    _ => None,
                }
            }

            fn with_argument(&self, text: &str) -> Option<Self> {
                match self {
                    $($(Self::$variant(_) => text.parse::<$type>().ok().map(Self::$variant),)?)*
                    _ => None,
                }
            }
        }
    };
}

actions! {
    ScrollPageUp = "scroll-page-up", "Scroll back one page";
    ScrollPageDown = "scroll-page-down", "Scroll forward one page";
    ScrollLineUp = "scroll-line-up", "Scroll back one line";
    ScrollLineDown = "scroll-line-down", "Scroll forward one line";
    ScrollToTop = "scroll-to-top", "Scroll to the oldest line of the history";
    ScrollToBottom = "scroll-to-bottom", "Scroll to the live screen";
    PreviousPrompt = "previous-prompt", "Scroll back to the previous shell prompt";
    NextPrompt = "next-prompt", "Scroll forward to the next shell prompt";
    Search = "search", "Search the history";
    Miniview = "miniview", "Show or hide a miniature of the history";
    SaveHistory = "save-history", "Save the history to a file";
    KeyboardSelect = "keyboard-select", "Select text with the keyboard";
    CopyClipboard = "copy-clipboard", "Copy the selection to the clipboard";
    CopyPrimary = "copy-primary", "Copy the selection to the primary selection";
    SelectAll = "select-all", "Select the history and the screen";
    CopyOutput = "copy-output", "Copy the last command's output";
    SelectOutput = "select-output", "Select the last command's output";
    PageOutput = "page-output", "Show the last command's output in a pager";
    PasteClipboard = "paste-clipboard", "Paste the clipboard";
    PastePrimary = "paste-primary", "Paste the primary selection";
    NewWindow = "new-window", "Open another window";
    NewTab = "new-tab", "Open a tab";
    NextTab = "next-tab", "Show the next tab";
    PreviousTab = "previous-tab", "Show the previous tab";
    Tab(number: u8) = "tab", "Show the tab of that number, from 1";
    TabSwitcher = "tab-switcher", "Choose a tab from thumbnails";
    SaveLayout = "save-layout", "Save the tabs and panes to a layout file";
    MoveTabLeft = "move-tab-left", "Move the tab one place to the left";
    MoveTabRight = "move-tab-right", "Move the tab one place to the right";
    NextWindow = "next-window", "Focus the next window of this process, or the next monitor's";
    MoveTabToNewWindow = "move-tab-to-new-window", "Give the tab a window of its own";
    MoveTabToNextWindow = "move-tab-to-next-window", "Move the tab to the next window of this process";
    SplitRight = "split-right", "Open a pane to the right of this one";
    SplitDown = "split-down", "Open a pane below this one";
    NewTabInSplit = "new-tab-in-split", "Open a tab within this pane's split";
    ClosePane = "close-pane", "Close the pane";
    NextPane = "next-pane", "Focus the next pane, going on into the next tab";
    PreviousPane = "previous-pane", "Focus the previous pane, going on into the previous tab";
    FocusUp = "focus-up", "Focus the pane above";
    FocusDown = "focus-down", "Focus the pane below";
    FocusLeft = "focus-left", "Focus the pane to the left";
    FocusRight = "focus-right", "Focus the pane to the right";
    ResizeUp = "resize-up", "Move the divider beside the pane up";
    ResizeDown = "resize-down", "Move the divider beside the pane down";
    ResizeLeft = "resize-left", "Move the divider beside the pane to the left";
    ResizeRight = "resize-right", "Move the divider beside the pane to the right";
    SwapNext = "swap-next", "Have the pane change places with the next one of its tab";
    SwapPrevious = "swap-previous", "Have the pane change places with the previous one of its tab";
    ZoomPane = "zoom-pane", "Let the pane fill the tab, or bring the others back";
    SetTitle = "set-title", "Give the pane a title";
    GroupVisible = "group-visible", "Send input to all visible panes, or stop doing so";
    GroupAll = "group-all", "Send input to the panes of every tab, or stop doing so";
    FontBigger = "font-bigger", "Make the text larger";
    FontSmaller = "font-smaller", "Make the text smaller";
    FontReset = "font-reset", "Return to the configured text size";
    FontBig = "font-big", "Use twice the configured text size";
    ToggleFullscreen = "toggle-fullscreen", "Enter or leave full screen";
    ClearHistory = "clear-history", "Forget the lines that have scrolled off";
    ResetTerminal = "reset-terminal", "Reset the terminal's modes and screen";
    OpenLink = "open-link", "Label the links in view, to open one";
    CopyLink = "copy-link", "Label the links and colours in view, to copy one";
    PasteLink = "paste-link", "Label the links in view, to put one in the command line";
    Agree = "agree", "Say yes to the question on show";
    Dismiss = "dismiss", "Say no to the question on show, or cancel the pane's transfer or close its popup";
    PlayPause = "play-pause", "Pause the pane's video or music, or play on";
    SeekBack = "seek-back", "Go back five seconds in the video or music";
    SeekForward = "seek-forward", "Go forward five seconds in the video or music";
    VolumeDown = "volume-down", "Make the video or music quieter";
    VolumeUp = "volume-up", "Make the video or music louder";
    Mute = "mute", "Turn the sound of the video or music off, or on again";
    ToggleInputMethod = "toggle-input-method", "Turn the console's input method on or off";
    CodePoint = "code-point", "Type a character by its code point";
    PickCharacter = "pick-character", "Pick an emoji or a symbol by its name";
    ScreenKeyboard = "screen-keyboard", "Show or hide the keyboard on the screen";
    Menu = "menu", "Open the controls menu";
    CommandPalette = "command-palette", "Find an action by what it does";
    CommandMode = "command-mode", "Type a command or the name of an action";
    Settings = "settings", "Open the settings panel";
    Detach = "detach", "Close the window, and leave its programs running";
    Restart = "restart", "Replace the running Rushlight with the installed one, and keep the programs";
    Lock = "lock", "Lock the console until your password is typed";
    Reboot = "reboot", "Restart the computer, from the console";
    Blank = "blank", "Turn the console's screen off";
    Wake = "wake", "Turn the console's screen on";
    Dim(percent: u8) = "dim", "Set the console's brightness, from 1 to 100";
    BrightnessUp = "brightness-up", "Make the console's screen brighter";
    BrightnessDown = "brightness-down", "Make the console's screen darker";
    CalibrateTouch = "calibrate-touch", "Calibrate the console's touchscreen";
    Home = "home", "End a kiosk's program, and return to its menu";
    About = "about", "Show the version and the credits";
    Send(text: String) = "send", "Send text to the program, as if typed";
    Interpret(text: String) = "interpret", "Have the terminal read text and escapes, as if the program had printed them";
    Scroll(distance: Distance) = "scroll", "Scroll by a number of `lines`, `pages` or `buffers`; negative is back";
    Find(text: String) = "find", "Search the history, starting with this text";
    Highlight(text: String) = "highlight", "Mark this text wherever it shows, or stop marking it";
    CopyRegister(number: u8) = "copy-register", "Copy the selection to one of the window's own registers";
    PasteRegister(number: u8) = "paste-register", "Paste one of the window's own registers";
    FontSlot(number: u8) = "font-slot", "Use that font of `font.slots`, from 0";
    OpenMenu(name: String) = "open-menu", "Open a menu of `[menus]`";
    Set(assignment: String) = "set", "Change a setting for this window, given as `KEY=VALUE`";
    Toggle(key: String) = "toggle", "Turn a setting on or off for this window";
    SaveSettings = "save-settings", "Save what `set` and `toggle` have changed";
    ExportSettings(file: String) = "export-settings", "Ask for a file, suggesting this one, and write all settings to it";
    WriteHistory(file: String) = "write-history", "Save the history to this file";
    AskWriteHistory(file: String) = "ask-write-history", "Ask for a file, suggesting this one, and save the history to it";
    PrintScreen = "print-screen", "Pipe the screen's text to `shell.print_command`";
    PrintHistory = "print-history", "Pipe the history and the screen to `shell.print_command`";
    Run(command: String) = "run", "Start a shell command beside the terminal";
    AskRun(command: String) = "ask-run", "Offer a shell command to edit, and then start it";
    Encoding(name: TextEncoding) = "encoding", "Read and write this pane's text in an encoding, such as `latin1` or `UTF-8`";
    Signal(number: u8) = "signal", "Send a signal to the pane's program";
    Message(text: String) = "message", "Show text until a key is pressed";
    Quit(outcome: String) = "quit", "Close the window with an exit code, or with a message for standard error";
    Screen(command: String) = "screen", "Give a command to the pane's GNU screen";
    AskScreen(command: String) = "ask-screen", "Offer a command for the pane's GNU screen to edit, or ask for the name that its `%s` stands for";
    ConfirmScreen(command: String) = "confirm-screen", "Give a command to the pane's GNU screen, after asking whether to";
    Several(list: Steps) = "several", "Perform a list of actions in turn; an empty one swallows its key";
}

impl FromStr for Action {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (name, argument) = text.split_once(':').map_or((text, None), |(n, a)| (n, Some(a)));
        let Some(action) = Self::all().into_iter().find(|a| names::same(a.name(), name)) else {
            let known = Self::all().into_iter().map(|action| action.name());
            return Err(names::unknown("action", name, known, names::IN_THE_MAN_PAGE));
        };
        let name = action.name();
        match (action.argument_label(), argument) {
            (None, None) => Ok(action),
            (None, Some(_)) => Err(Error::new(format!("`{name}` takes no argument"))),
            (Some(label), _) => argument.and_then(|a| action.with_argument(a)).ok_or_else(|| {
                Error::expected(&format!("`{name}:{}`", label.to_uppercase()), text)
            }),
        }
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        self.argument().map_or(Ok(()), |argument| write!(f, ":{argument}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_action_reads_back_from_its_name() {
        for action in Action::all() {
            assert_eq!(action.to_string().parse(), Ok(action));
        }
    }

    #[test]
    fn names_are_loose_and_arguments_exact() {
        assert_eq!(" Scroll_Page Up ".parse(), Ok(Action::ScrollPageUp));
        assert_eq!("SEND: A:b\r".parse(), Ok(Action::Send(" A:b\r".into())));
    }

    #[test]
    fn faults_say_what_to_write() {
        for (text, message) in [
            ("font-biger", "unknown action `font-biger`; did you mean `font-bigger`?"),
            ("send", "expected `send:TEXT`, found `send`"),
            ("font-reset:3", "`font-reset` takes no argument"),
        ] {
            assert_eq!(text.parse::<Action>().unwrap_err().to_string(), message);
        }
    }
}
