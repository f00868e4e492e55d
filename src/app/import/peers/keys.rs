//! Other terminals' key bindings as ours.

use rushlight_config::{Action, Chord, names};

/// Their names for keys and modifiers, where those are not X's or ours.
const KEY_NAMES: [(&str, &str); 28] = [
    ("mod1", "Alt"),
    ("opt", "Alt"),
    ("option", "Alt"),
    ("mod4", "Super"),
    ("cmd", "Super"),
    ("command", "Super"),
    ("arrowup", "Up"),
    ("arrowdown", "Down"),
    ("arrowleft", "Left"),
    ("arrowright", "Right"),
    ("equals", "Equal"),
    ("back", "Backspace"),
    ("numpadadd", "KP_Plus"),
    ("numpadsubtract", "KP_Minus"),
    ("zero", "0"),
    ("one", "1"),
    ("two", "2"),
    ("three", "3"),
    ("four", "4"),
    ("five", "5"),
    ("six", "6"),
    ("seven", "7"),
    ("eight", "8"),
    ("nine", "9"),
    ("left_bracket", "bracketleft"),
    ("right_bracket", "bracketright"),
    ("grave_accent", "grave"),
    ("backquote", "grave"),
];

/// Our actions, each with what the others call it. Letter case, `-` and `_` do not count.
const ACTIONS: &[(&str, &[&str])] = &[
    ("copy-clipboard", &["clipboard-copy", "copy_to_clipboard", "copy_or_interrupt", "copy"]),
    ("paste-clipboard", &["clipboard-paste", "paste_from_clipboard", "paste"]),
    ("paste-primary", &["primary-paste", "paste_from_selection", "PasteSelection"]),
    ("select-all", &["select_all"]),
    ("scroll-page-up", &["scrollback-up-page", "scroll_page_up"]),
    ("scroll-page-down", &["scrollback-down-page", "scroll_page_down"]),
    ("scroll:-0.5 pages", &["scrollback-up-half-page", "ScrollHalfPageUp"]),
    ("scroll:0.5 pages", &["scrollback-down-half-page", "ScrollHalfPageDown"]),
    ("scroll-line-up", &["scrollback-up-line", "scroll_line_up"]),
    ("scroll-line-down", &["scrollback-down-line", "scroll_line_down"]),
    ("scroll-to-top", &["scrollback-home", "scroll_home", "scroll_to_top"]),
    ("scroll-to-bottom", &["scrollback-end", "scroll_end", "scroll_to_bottom"]),
    ("previous-prompt", &["prompt-prev", "scroll_to_prompt -1", "jump_to_prompt:-1"]),
    ("next-prompt", &["prompt-next", "scroll_to_prompt 1", "jump_to_prompt:1"]),
    ("page-output", &["show_last_command_output"]),
    (
        "search",
        &["search-start", "SearchForward", "SearchBackward", "start_search", "search_scrollback"],
    ),
    ("keyboard-select", &["ToggleViMode"]),
    ("clear-history", &["ClearHistory"]),
    ("reset-terminal", &["reset", "clear_terminal reset active"]),
    ("font-bigger", &["font-increase", "increase_font_size", "change_font_size +"]),
    ("font-smaller", &["font-decrease", "decrease_font_size", "change_font_size minus"]),
    ("font-reset", &["font-reset", "reset_font_size", "change_font_size 0"]),
    (
        "new-window",
        &[
            "spawn-terminal",
            "new_os_window",
            "new_os_window_with_cwd",
            "SpawnNewInstance",
            "CreateNewWindow",
            "new_window",
        ],
    ),
    ("new-tab", &["new_tab", "new_tab_with_cwd", "CreateNewTab", "launch tab"]),
    ("next-tab", &["next_tab", "SelectNextTab"]),
    ("previous-tab", &["previous_tab", "SelectPreviousTab"]),
    ("move-tab-left", &["move_tab_backward", "move_tab:-1"]),
    ("move-tab-right", &["move_tab_forward", "move_tab:1"]),
    ("set-title", &["set_tab_title", "prompt_surface_title"]),
    ("tab-switcher", &["select_tab", "toggle_tab_overview"]),
    ("split-right", &["new_split:right", "new_split:auto", "launch vsplit"]),
    ("split-down", &["new_split:down", "launch hsplit"]),
    ("close-pane", &["close_window", "close_surface", "close_tab"]),
    ("next-pane", &["next_window", "goto_split:next"]),
    ("previous-pane", &["previous_window", "goto_split:previous"]),
    (
        "focus-up",
        &["neighboring_window up", "neighboring_window top", "goto_split:up", "goto_split:top"],
    ),
    (
        "focus-down",
        &[
            "neighboring_window down",
            "neighboring_window bottom",
            "goto_split:down",
            "goto_split:bottom",
        ],
    ),
    ("focus-left", &["neighboring_window left", "goto_split:left"]),
    ("focus-right", &["neighboring_window right", "goto_split:right"]),
    ("resize-left", &["resize_window narrower"]),
    ("resize-right", &["resize_window wider"]),
    ("resize-up", &["resize_window shorter"]),
    ("resize-down", &["resize_window taller"]),
    ("copy-output", &["copy_last_command_output"]),
    ("swap-next", &["move_window_forward"]),
    ("swap-previous", &["move_window_backward"]),
    ("zoom-pane", &["toggle_split_zoom", "toggle_layout stack"]),
    ("toggle-fullscreen", &["fullscreen", "toggle_fullscreen"]),
    ("open-link", &["show-urls-launch", "open_url_with_hints"]),
    ("copy-link", &["show-urls-copy"]),
    ("command-palette", &["toggle_command_palette", "command_palette"]),
    ("settings", &["open_config", "edit_config_file"]),
    ("quit:0", &["quit"]),
    ("several:[]", &["noop", "discard_event", "ignore", "none"]),
];

/// What gives a chord back to the program.
pub(super) const UNBIND: [&str; 4] = ["", "no_op", "unbind", "ReceiveChar"];

/// A minus sign is part of a name only before a digit.
fn is_called(name: &str, theirs: &str) -> bool {
    names::same(name, theirs) && name.contains("-1") == theirs.contains("-1")
}

pub(super) fn action_named(theirs: &str) -> Option<Action> {
    if let Some(number) = theirs.strip_prefix("goto_tab") {
        return number.trim_start_matches([':', ' ']).parse().ok().map(Action::Tab);
    }
    let (ours, _) =
        ACTIONS.iter().find(|(_, names)| names.iter().any(|name| is_called(name, theirs)))?;
    ours.parse().ok()
}

/// The modifiers and the key are joined by `+`.
pub(super) fn chord_named(theirs: &str) -> Result<Chord, rushlight_config::Error> {
    let ours = |word: &'_ str| {
        let known = KEY_NAMES.iter().find(|(name, _)| names::same(name, word));
        let short = ["digit_", "key_", "Key"].iter().find_map(|start| word.strip_prefix(start));
        known.map(|&(_, ours)| ours).or(short).unwrap_or(word).to_owned()
    };
    theirs.split('+').map(ours).collect::<Vec<_>>().join("+").parse()
}

/// Text with escapes such as `\x1b`, `\e` and `\r`, to be sent as if typed.
pub(super) fn send_action(text: &str) -> Action {
    let mut sent = String::new();
    let mut rest = text;
    while let Some((plain, escape)) = rest.split_once('\\') {
        sent += plain;
        let code =
            |digits: usize| char::from_u32(u32::from_str_radix(escape.get(1..=digits)?, 16).ok()?);
        let (character, length) = match escape.chars().next() {
            Some('x') if let Some(character) = code(2) => (character, 3),
            Some('u') if let Some(character) = code(4) => (character, 5),
            Some('0'..='7') => {
                let digits = escape.bytes().take(3).take_while(|it| matches!(it, b'0'..=b'7'));
                let (code, length) = digits.fold((0, 0), |(code, length), digit| {
                    (code * 8 + u32::from(digit - b'0'), length + 1)
                });
                (char::from_u32(code).unwrap_or_default(), length)
            }
            Some('a') => ('\x07', 1),
            Some('b') => ('\x08', 1),
            Some('f') => ('\x0c', 1),
            Some('v') => ('\x0b', 1),
            Some('e') => ('\x1b', 1),
            Some('r') => ('\r', 1),
            Some('n') => ('\n', 1),
            Some('t') => ('\t', 1),
            Some(other) => (other, other.len_utf8()),
            None => ('\\', 0),
        };
        sent.push(character);
        rest = &escape[length..];
    }
    Action::Send(sent + rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_to_send_may_have_octal_and_named_escapes() {
        assert_eq!(send_action(r"\027\0338\b"), Action::Send("\x17\x1b8\x08".into()));
    }

    #[test]
    fn a_key_may_be_named_in_words() {
        for (theirs, ours) in [("alt+one", "Alt+1"), ("ctrl+left_bracket", "Ctrl+[")] {
            assert_eq!(chord_named(theirs).unwrap(), ours.parse().unwrap());
        }
    }

    #[test]
    fn every_name_in_the_table_leads_to_its_own_action() {
        for (ours, names) in ACTIONS {
            for name in *names {
                assert_eq!(action_named(name), Some(ours.parse().unwrap()), "{name}");
            }
        }
    }
}
