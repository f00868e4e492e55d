//! Running the user's own shell commands.

use rushlight_base::tr;

use crate::ui::dialogs::Prompt;
use crate::ui::effect::Effect;
use crate::ui::view::View;
use crate::ui::widget::Commands;

/// Lets a command name this very program, wherever it is installed. `$0` is where to start,
/// and the command runs nowhere else. We are in `.` already, even if it is closed to us.
const PRELUDE: &str =
    r#"rushlight() { "/proc/$PPID/exe" "$@"; }; [ "$0" = . ] || cd -- "$0" || exit;"#;

pub fn run_shell_command(command: &str, view: &View, out: &mut Commands) {
    let directory = view.session().launch_here().directory.unwrap_or_else(|| ".".into());
    let line = format!("{PRELUDE} {command}");
    out.effect(Effect::RunHelper(vec![
        "/bin/sh".into(),
        "-c".into(),
        line.into(),
        directory.into(),
    ]));
}

pub fn ask_to_run(command: &str, out: &mut Commands) {
    let prompt = Prompt::new(tr!("Run this command"), command.to_owned(), |command, view, out| {
        run_shell_command(&command, view, out)
    });
    out.open(prompt.read_in_full());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_does_not_run_if_its_directory_cannot_be_entered() {
        let printed_in = |directory| {
            let line = format!("{PRELUDE} pwd");
            std::process::Command::new("/bin/sh")
                .args(["-c", &line, directory])
                .output()
                .unwrap()
                .stdout
        };
        assert_eq!([printed_in("/"), printed_in("/dev/null/none")], [&b"/\n"[..], b""]);
    }
}
