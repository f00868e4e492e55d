//! The contexts `toggles`, `misc`, `escreen` and `multichar`.

use toml_edit::Value;

use super::{Draft, Purpose, Start, ignored, needless, unknown};
use crate::notes::{Note, Outcome};
use crate::values::{number, opacity, switch};
use crate::words::Line;
use rushlight_config::{names, screen};

/// Each of Eterm's toggles, with the key of our setting. A `!` marks a setting that means the
/// opposite.
const TOGGLES: [(&str, &str); 25] = [
    ("map_alert", "bell.urgent"),
    ("urg_alert", "bell.urgent"),
    ("login_shell", "shell.login"),
    ("scrollbar", "history.scrollbar"),
    ("utmp_logging", "shell.utmp"),
    ("meta8", "terminal.meta8"),
    ("home_on_output", "history.jump_on_output"),
    ("home_on_echo", "history.jump_on_output"),
    ("home_on_input", "history.jump_on_key"),
    ("no_input", "terminal.no_input"),
    ("scrollbar_floating", "scrollbar.floating"),
    ("scrollbar_right", "!scrollbar.left"),
    ("scrollbar_popup", "scrollbar.popup"),
    ("borderless", "!window.decorations"),
    ("no_cursor", "!cursor.visible"),
    ("pause", "shell.hold"),
    ("xterm_select", "!mouse.separator_joins_words"),
    ("select_line", "mouse.whole_line"),
    ("select_trailing_spaces", "mouse.trailing_spaces"),
    ("report_as_keysyms", "terminal.report_keysyms"),
    ("buttonbar", "button_bar.show"),
    ("overstrike_bold", "font.bold"),
    ("bold_brightens_foreground", "colors.bold_is_bright"),
    ("blink_brightens_background", "colors.blink_is_bright"),
    ("colors_suppress_bold", "!font.bold_on_colors"),
];
const XTERMS_KEYS: &str = "the keys that programs get are xterm's";
const LOCAL_SCREEN: &str = "screen://";

pub(super) fn toggle(line: &Line, draft: &mut Draft, start: &mut Start) -> Outcome {
    let on = || if line.rest.is_empty() { Ok(true) } else { switch(&line.rest) };
    if let Some((_, key)) = TOGGLES.iter().find(|(name, _)| *name == line.keyword) {
        return draft.put(key.trim_start_matches('!'), on()? != key.starts_with('!'));
    }
    match line.keyword.as_str() {
        "visual_bell" => {
            draft.put("bell.visual", on()?)?;
            draft.put("bell.audible", !on()?)
        }
        "secondary_screen" => draft.put("terminal.alternate_screen", on()?),
        "console" if draft.is_for(Purpose::Flags) => draft.put("shell.console_messages", on()?),
        "iconic" if draft.is_for(Purpose::Import) && on()? => {
            ignored(line, "it is a flag here, --iconic")
        }
        "iconic" => {
            start.minimized = on()?;
            Ok(())
        }
        "sticky" | "resize_gravity" if on()? => ignored(line, "the compositor places windows"),
        "sticky" | "resize_gravity" => Ok(()),
        "double_buffer" | "itrans" | "immotile_trans" | "mbyte_cursor" | "install" => {
            on()?;
            needless(line, "it tunes drawing under X11")
        }
        _ => unknown(line, &TOGGLES.map(|(name, _)| name).join(" ")),
    }
}

pub(super) fn misc(line: &Line, draft: &mut Draft, start: &mut Start) -> Outcome {
    let text = line.rest.as_str();
    match line.keyword.as_str() {
        "save_lines" => draft.put("history.lines", i64::from(number(text)?)),
        "min_anchor_size" => draft.put("scrollbar.least_thumb", i64::from(number(text)?)),
        "border_width" => draft.put("window.margin", i64::from(number(text)?)),
        "line_space" => draft.put("font.line_spacing", i64::from(number(text)?)),
        "cut_chars" => draft.put("mouse.word_separators", text),
        "finished_title" => draft.put("shell.finished_title", text),
        "finished_text" => draft.put("shell.finished_text", text),
        "term_name" if text == "Eterm" && !draft.is_for(Purpose::Flags) => {
            needless(line, XTERMS_KEYS)
        }
        // ssh would carry whatever a theme put there to every host.
        "term_name" if draft.is_trusted() || text == draft.settings().shell.term => {
            draft.put("shell.term", text)
        }
        "term_name" => ignored(line, XTERMS_KEYS),
        "opacity" => draft.put("background.opacity", i64::from(opacity(text)?)),
        "pipe_name" if draft.is_for(Purpose::Flags) => draft.put("shell.show_pipe", text),
        "print_pipe" => put_command("shell.print_command", text, draft),
        "beep_command" => put_command("bell.command", text, draft),
        "exec" if draft.is_for(Purpose::Import) => {
            draft.require_trust(text)?;
            draft.put("shell.program", "/bin/sh")?;
            draft.put("shell.args", Value::from_iter(["-c", text]))
        }
        "exec" => {
            draft.require_trust(text)?;
            start.command = Some(text.into());
            Ok(())
        }
        "debug" => needless(line, "there are no debug levels"),
        _ => unknown(
            line,
            "save_lines min_anchor_size border_width line_space cut_chars finished_title \
             finished_text term_name print_pipe exec",
        ),
    }
}

fn put_command(key: &str, command: &str, draft: &mut Draft) -> Outcome {
    draft.require_trust(command)?;
    draft.put(key, Value::from_iter(["/bin/sh", "-c", command]))
}

pub(super) fn escreen(line: &Line, draft: &mut Draft) -> Outcome {
    match line.keyword.as_str() {
        "url" => {
            let url = if line.rest.is_empty() { LOCAL_SCREEN } else { &line.rest };
            screen::attach_command(url, "")?;
            // A host or gateway means a connection, and screen's options can name commands.
            if url != LOCAL_SCREEN || !draft.settings().shell.screen_gateway.is_empty() {
                draft.require_trust(url)?;
            }
            draft.put("shell.screen", url)
        }
        "firewall" => {
            draft.require_trust(&line.rest)?;
            draft.put("shell.screen_gateway", gateway(&line.rest)?)
        }
        "delay" => {
            number(&line.rest)?;
            needless(line, "screen says when it is ready")
        }
        "bbar_font" | "bbar_dock" => needless(line, "screen's windows are in the tab bar"),
        _ => unknown(line, "url firewall delay bbar_font bbar_dock"),
    }
}

pub(super) fn multichar(line: &Line, draft: &mut Draft) -> Outcome {
    let is = |name| names::same(name, &line.rest);
    if line.keyword != "encoding" || is("utf8") || is("iso10646") || is("none") {
        return needless(line, "fonts fall back by themselves, and UTF-8 is the default");
    }
    let renamed = [("gb", "GBK"), ("eucj", "EUC-JP")].into_iter().find(|(theirs, _)| is(theirs));
    draft.put("terminal.encoding", renamed.map_or(line.rest.as_str(), |(_, ours)| ours))
}

/// Takes the host and port from `[LOCAL_PORT:]HOST[:PORT][,DELAY]`. ssh's own jump needs neither a
/// local port nor a delay.
fn gateway(text: &str) -> Outcome<String> {
    let is_port = |word: &str| word.is_empty() || word.parse::<u16>().is_ok();
    match text.split(',').next().unwrap_or_default().split(':').collect::<Vec<_>>()[..] {
        [host] | [_, host, ""] if !is_port(host) => Ok(host.into()),
        [local, host] if is_port(local) && !is_port(host) => Ok(host.into()),
        [host, port] | [_, host, port] if is_port(port) && !is_port(host) => {
            Ok(format!("{host}:{port}"))
        }
        _ => Err(Note::expected("[localport:]firewall[:port]", text)),
    }
}
