//! Completion scripts.

use clap::builder::PossibleValuesParser;
use clap::{Command, ValueHint};
use clap_complete::{Generator, Shell};
use rushlight_config::{Action, Settings};

use super::Document;

/// With the folder in which each looks.
const SHELLS: [(Shell, &str); 3] = [
    (Shell::Bash, "bash-completion/completions"),
    (Shell::Zsh, "zsh/site-functions"),
    (Shell::Fish, "fish/vendor_completions.d"),
];

/// Replaces the generated function, which fails on a flag whose value is yet to be typed, so that
/// no value would complete. Our subcommands can only come first.
const FISH_SUBCOMMAND: &str = r#"
function __fish_rushlight_needs_command
    set -l first (commandline -opc)[2]
    string match -qr '^(-|$)' -- "$first"; and return 0
    echo $first
    return 1
end
"#;

pub(super) fn scripts(terminal: Command, tools: Vec<Command>) -> Vec<Document> {
    let mut scripts = Vec::new();
    for mut command in tools.into_iter().chain([with_suggestions(terminal)]) {
        let program = command.get_name().to_owned();
        for (shell, folder) in SHELLS {
            let mut contents = Vec::new();
            clap_complete::generate(shell, &mut command, &program, &mut contents);
            if shell == Shell::Fish && command.has_subcommands() {
                contents.extend(FISH_SUBCOMMAND.bytes());
            }
            scripts.push(Document { folder, name: shell.file_name(&program), contents });
        }
    }
    scripts
}

/// The parser itself cannot list these, as it takes more: a value follows a key or an action.
fn with_suggestions(terminal: Command) -> Command {
    let keys = PossibleValuesParser::new(Settings::describe().iter().map(|info| info.key));
    let actions = PossibleValuesParser::new(Action::all().iter().map(Action::name));
    terminal
        .mut_arg("set", |set| set.value_parser(keys))
        .mut_arg("command", |command| command.value_hint(ValueHint::CommandName))
        .mut_arg("directory", |directory| directory.value_hint(ValueHint::DirPath))
        .mut_subcommand("ctl", |ctl| {
            ctl.mut_subcommand("action", |it| it.mut_arg("action", |it| it.value_parser(actions)))
        })
}
