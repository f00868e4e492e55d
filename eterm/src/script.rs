//! Eterm's script functions, as actions.

use super::harmless;
use super::notes::{Note, Outcome};
use super::words::{action_text, split};
use rushlight_config::{Action, Steps, names, screen};

/// The register that stands for X's secondary selection, after the eight cut buffers.
const SECONDARY: u8 = 8;
const LAST_REGION: u8 = 9;
const TERMINATE: u8 = 15;
const FUNCTIONS: &str = "copy echo es_display es_region es_statement es_reset exec_dialog exit kill \
    msgbox nop paste save save_buff scroll search spawn string";

/// Translates a script into one action. If the script is not `trusted`, the action shows the user
/// each command or file name before it is used.
pub(super) fn translate(script: &str, trusted: bool) -> Outcome<Action> {
    let mut depth = 0;
    let mut quote = None;
    let mut previous = ' ';
    let mut apostrophes_left = script.matches('\'').count();
    let calls = script.split(|character| {
        // An apostrophe quotes only at the start of a word, and if another can end that.
        let starts_word = "(, ".contains(std::mem::replace(&mut previous, character));
        apostrophes_left -= usize::from(character == '\'');
        match character {
            _ if quote == Some(character) => quote = None,
            '"' if quote.is_none() => quote = Some(character),
            '\'' if quote.is_none() && starts_word && apostrophes_left > 0 => {
                quote = Some(character)
            }
            '(' | ')' if quote.is_none() => depth += if character == '(' { 1 } else { -1 },
            _ => {}
        }
        character == ';' && depth <= 0 && quote.is_none()
    });
    let calls = calls.map(str::trim).filter(|call| !call.is_empty());
    let steps = calls.map(|text| call(text, trusted)).collect::<Outcome<_>>()?;
    Ok(sequence(steps))
}

fn sequence(steps: Vec<Action>) -> Action {
    <[Action; 1]>::try_from(steps).map_or_else(|steps| Action::Several(Steps(steps)), |[only]| only)
}

fn call(text: &str, trusted: bool) -> Outcome<Action> {
    let (name, inside) = match text.split_once('(') {
        Some((name, rest)) => {
            (name, rest.strip_suffix(')').ok_or_else(|| Note::expected("a closing `)`", text))?)
        }
        None => (text, ""),
    };
    let whole = match &split(inside)[..] {
        [only] if inside.trim_start().starts_with(['"', '\'']) => only.clone(),
        _ => inside.trim_start().to_owned(),
    };
    let (first, second) = whole.split_once([',', ' ']).unwrap_or((&whole, ""));
    let first = first.to_ascii_lowercase();
    let second = second.trim_matches([',', ' ', '"', '\'']);
    Ok(match name.trim().to_ascii_lowercase().as_str() {
        "copy" => {
            buffer(&first, [Action::CopyPrimary, Action::CopyClipboard], Action::CopyRegister)?
        }
        "paste" => {
            buffer(&first, [Action::PastePrimary, Action::PasteClipboard], Action::PasteRegister)?
        }
        "echo" => typing(&whole, trusted)?,
        "string" => interpreting(&whole, trusted)?,
        "exit" | "die" | "quit" => Action::Quit(whole),
        "kill" if whole.is_empty() => Action::Signal(TERMINATE),
        "kill" => {
            Action::Signal(first.parse().map_err(|_| Note::expected("a signal's number", &whole))?)
        }
        "msgbox" => Action::Message(whole),
        "nop" => sequence(Vec::new()),
        "save" => match (first.as_str(), second) {
            ("" | "user" | "theme", "") => Action::SaveSettings,
            ("user" | "theme", file) => Action::ExportSettings(file.into()),
            _ => Action::ExportSettings(whole),
        },
        "save_buff" if trusted && !whole.is_empty() => Action::WriteHistory(whole),
        "save_buff" => Action::AskWriteHistory(whole),
        "scroll" => {
            Action::Scroll(whole.parse().map_err(|()| Note::expected("a distance", &whole))?)
        }
        "search" if trusted || whole.is_empty() => Action::Find(whole),
        // A real search would select its match, which would let the theme choose text to copy and
        // paste. So the text is only highlighted.
        "search" => {
            Action::Interpret(format!("\x1b]6;72;{}\x07", whole.replace(char::is_control, "")))
        }
        "spawn" | "exec" if matches!(whole.trim(), "" | "Eterm") => Action::NewWindow,
        "spawn" | "exec" if trusted => Action::Run(as_our_command(whole)),
        "spawn" | "exec" | "exec_dialog" => Action::AskRun(as_our_command(whole)),
        "es_display" | "es_disp" => display(&first, second)?,
        "es_region" | "es_reg" | "es_win" | "es_window" => region(&first, second)?,
        "es_statement" if trusted && !whole.is_empty() => Action::Screen(whole),
        "es_statement" => Action::AskScreen(whole),
        "es_reset" | "es_rst" => sequence(
            screen::setup_commands().chain(["redisplay".into()]).map(Action::Screen).collect(),
        ),
        _ => {
            let advice = "the manual's page on Eterm lists them all";
            return Err(names::unknown("function", name, FUNCTIONS.split(' '), advice).into());
        }
    })
}

pub(super) fn typing(written: &str, trusted: bool) -> Outcome<Action> {
    let text = action_text(written);
    let is_allowed = trusted || harmless::may_type(&text);
    if is_allowed { Ok(Action::Send(text)) } else { Err(Note::withheld_text(written, "typed")) }
}

pub(super) fn interpreting(written: &str, trusted: bool) -> Outcome<Action> {
    let text = action_text(written);
    let is_allowed = trusted || harmless::may_interpret(&text);
    if is_allowed {
        Ok(Action::Interpret(text))
    } else {
        Err(Note::withheld_text(written, "shown"))
    }
}

/// Makes a command that starts Eterm start Rushlight instead, since the Eterm on the `PATH` may be
/// the one that needs X11.
fn as_our_command(command: String) -> String {
    command.strip_prefix("Eterm ").map(|it| format!("rushlight --eterm {it}")).unwrap_or(command)
}

fn buffer(
    name: &str,
    [primary, clipboard]: [Action; 2],
    register: fn(u8) -> Action,
) -> Outcome<Action> {
    match name.parse() {
        Ok(number @ ..SECONDARY) => Ok(register(number)),
        _ if "primary".starts_with(name) => Ok(primary),
        _ if "clipboard".starts_with(name) => Ok(clipboard),
        _ if "secondary".starts_with(name) => Ok(register(SECONDARY)),
        _ => Err(Note::expected("0 to 7, primary, secondary or clipboard", name)),
    }
}

fn screen(command: &str) -> Action {
    Action::Screen(command.into())
}

fn index(text: &str) -> Outcome<u8> {
    text.parse().map_err(|_| Note::expected("a number", text))
}

fn named(command: &str, name: &str) -> Action {
    match name {
        "" | "ask" => Action::AskScreen(format!("{command} %s")),
        _ => Action::Screen(format!("{command} {}", screen::quote(name))),
    }
}

fn display(command: &str, argument: &str) -> Outcome<Action> {
    // `at` does nothing if there is no such window, where `select` would leave us in another.
    let in_window = |command: &str| match argument {
        "" => Ok(screen(command)),
        "ask" => Ok(Action::ConfirmScreen(command.into())),
        _ => index(argument).map(|number| screen(&format!("at {number}# {command}"))),
    };
    Ok(match command {
        "goto" => screen(&format!("select {}", index(argument)?)),
        "prev" | "next" => screen(command),
        "toggle" => screen("other"),
        "new" if argument.is_empty() => screen("screen"),
        "new" => named("screen -t", argument),
        "rename" | "name" => named("title", argument),
        "kill" | "close" => in_window("kill")?,
        "watch" | "monitor" => in_window("monitor")?,
        "scrollback" | "backlog" if argument.is_empty() => screen("copy"),
        "scrollback" | "backlog" => sequence(vec![display("goto", argument)?, screen("copy")]),
        _ => return Err(Note::expected("a command such as goto, next, new or kill", command)),
    })
}

fn region(command: &str, argument: &str) -> Outcome<Action> {
    let go = || {
        let region = index(argument).ok().filter(|&it| it <= LAST_REGION);
        let region = region.ok_or_else(|| Note::expected("a region from 0 to 9", argument))?;
        let steps = (0..region).map(|_| screen("focus next"));
        Outcome::Ok([screen("focus top")].into_iter().chain(steps).collect::<Vec<_>>())
    };
    let in_region = |command: &str| match argument {
        "" => Outcome::Ok(screen(command)),
        "ask" => Ok(Action::ConfirmScreen(command.into())),
        _ => Ok(sequence([go()?, vec![screen(command)]].concat())),
    };
    match command {
        "goto" => go().map(sequence),
        "prev" => Ok(screen("focus prev")),
        "next" | "toggle" => Ok(screen("focus next")),
        "new" => {
            Ok(sequence(vec![screen("split"), screen("focus next"), display("new", argument)?]))
        }
        "kill" | "close" => in_region("remove"),
        "only" | "full" => in_region("only"),
        "watch" | "monitor" => in_region("monitor"),
        "scrollback" | "backlog" => in_region("copy"),
        _ => display(command, argument),
    }
}
