//! The contexts `toggles`, `misc` and `escreen`.

use toml_edit::Value;

use super::{Translator, ignored, needless, unknown};
use crate::notes::{Note, Outcome, Severity};
use crate::values::{number, opacity, switch};
use crate::words::Line;
use rushlight_config::screen;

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

impl Translator {
    pub(super) fn toggle(&mut self, line: &Line) -> Outcome {
        let on = || if line.rest.is_empty() { Ok(true) } else { switch(&line.rest) };
        if let Some((_, key)) = TOGGLES.iter().find(|(name, _)| *name == line.keyword) {
            return self.put(key.trim_start_matches('!'), on()? != key.starts_with('!'));
        }
        match line.keyword.as_str() {
            "visual_bell" => {
                self.put("bell.visual", on()?)?;
                self.put("bell.audible", !on()?)
            }
            "secondary_screen" => self.put("terminal.alternate_screen", on()?),
            "console" if self.from_user => self.put("shell.console_messages", on()?),
            "iconic" if self.importing && on()? => ignored(line, "it is a flag here, --iconic"),
            "iconic" => {
                self.start.minimized = on()?;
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

    pub(super) fn misc(&mut self, line: &Line) -> Outcome {
        let text = line.rest.as_str();
        match line.keyword.as_str() {
            "save_lines" => self.put_number("history.lines", line),
            "min_anchor_size" => self.put_number("scrollbar.least_thumb", line),
            "border_width" => self.put_number("window.margin", line),
            "line_space" => self.put_number("font.line_spacing", line),
            "cut_chars" => self.put("mouse.word_separators", text),
            "finished_title" => self.put("shell.finished_title", text),
            "finished_text" => self.put("shell.finished_text", text),
            "term_name" if text == "Eterm" && !self.from_user => needless(line, XTERMS_KEYS),
            // ssh would carry whatever a theme put there to every host.
            "term_name" if self.trusted || text == self.settings.shell.term => {
                self.put("shell.term", text)
            }
            "term_name" => ignored(line, XTERMS_KEYS),
            "opacity" => self.put("background.opacity", i64::from(opacity(text)?)),
            "pipe_name" if self.from_user => self.put("shell.show_pipe", text),
            "print_pipe" => self.put_command("shell.print_command", text),
            "beep_command" => self.put_command("bell.command", text),
            "exec" if self.importing => {
                self.require_trust(text)?;
                self.put("shell.program", "/bin/sh")?;
                self.put("shell.args", Value::from_iter(["-c", text]))
            }
            "exec" => {
                self.require_trust(text)?;
                self.start.command = Some(text.into());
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

    fn put_command(&mut self, key: &str, command: &str) -> Outcome {
        self.require_trust(command)?;
        self.put(key, Value::from_iter(["/bin/sh", "-c", command]))
    }

    pub(super) fn escreen(&mut self, line: &Line) -> Outcome {
        match line.keyword.as_str() {
            "url" => {
                let url = if line.rest.is_empty() { LOCAL_SCREEN } else { &line.rest };
                screen::attach_command(url, "")?;
                // A host or gateway means a connection, and screen's options can name commands.
                if url != LOCAL_SCREEN || !self.settings.shell.screen_gateway.is_empty() {
                    self.require_trust(url)?;
                }
                self.put("shell.screen", url)
            }
            "firewall" => {
                self.require_trust(&line.rest)?;
                self.put("shell.screen_gateway", gateway(&line.rest)?)
            }
            "delay" => {
                number(&line.rest)?;
                needless(line, "screen says when it is ready")
            }
            "bbar_font" | "bbar_dock" => Err(Note::ignored(
                Severity::Needless,
                &line.keyword,
                "screen's windows are in the tab bar",
            )),
            _ => unknown(line, "url firewall delay bbar_font bbar_dock"),
        }
    }

    /// Cancels a theme's GNU screen session, because `-e` overrides it.
    pub(crate) fn leave_screen(&mut self) -> Outcome {
        self.put("shell.screen", "")
    }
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
