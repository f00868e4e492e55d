//! Real shells, with the integration that they get without any set-up.

use crate::run::{Home, Running};
use crate::support::{require, wait_until};

const SHELLS: [&str; 3] = ["bash", "zsh", "fish"];

struct Shell {
    _window: Running,
    home: Home,
}

impl Shell {
    /// Each prompt is `> `, unless `rc`, which ends the shell's start-up file, says otherwise.
    fn start(shell: &str, flags: &[&str], rc: &str) -> Self {
        require(shell, shell);
        let home = Home::new();
        home.write(
            ".bashrc",
            format!("PS1='> '\nFROM=bashrc\n{}\n", if shell == "bash" { rc } else { "" }),
        );
        home.write(".bash_profile", "PS1='> '\nFROM=profile\n");
        home.write(".zshenv", "skip_global_compinit=1\nFROM=zshenv\n");
        home.write(".zshrc", format!("PS1='> '\nFROM+=zshrc\n{rc}\n"));
        home.write(".config/fish/config.fish", "set fish_greeting\nset FROM config\nset fish_autosuggestion_enabled 0\nfunction fish_prompt; echo -n '> '; end\n");
        // Without this folder fish starts a long job that fills it.
        home.write(".local/share/fish/generated_completions/none", "");
        let program = format!("shell.program={shell}");
        let window = home.start(&[&["--set", &program], flags].concat());
        home.wait_for_text(">");
        Self { _window: window, home }
    }

    /// Returns at the next prompt.
    fn run(&self, command: &str) {
        let prompts = || self.history().lines().filter(|line| line.starts_with('>')).count();
        let before = prompts();
        self.home.ctl(&["send", "--enter", command]);
        wait_until("the next prompt", || (prompts() > before).then_some(()));
    }

    fn output_of(&self, command: &str) -> String {
        self.run(command);
        self.home.ctl(&["text", "--last-output"])
    }

    fn history(&self) -> String {
        self.home.ctl(&["text", "--history"])
    }

    /// Returns once the shell has drawn its prompt for the new size.
    fn resize(&self, margin: u32) {
        let record = || std::fs::metadata(self.home.path().join("record")).unwrap().len();
        let before = record();
        self.home.ctl(&["action", &format!("set:window.padding=[{margin}, 0]")]);
        wait_until("the shell to redraw", || (record() > before).then_some(()));
    }
}

#[test]
fn each_shell_marks_its_commands_output() {
    for name in SHELLS {
        let shell = Shell::start(name, &[], "");
        assert_eq!(shell.output_of("printf 'one\\ntwo\\n'"), "one\ntwo", "{name}");
        assert_eq!(shell.output_of("printf 'no line end'"), "no line end", "{name}");
    }
}

#[test]
fn each_shell_reads_the_users_files_and_gets_no_variable_of_ours() {
    for (name, flags, expected) in [
        ("bash", &[][..], "bashrc"),
        ("bash", &["--set", "shell.login=true"], "profile"),
        ("zsh", &[], "zshenvzshrc"),
        ("fish", &[], "config"),
    ] {
        let shell = Shell::start(name, flags, "");
        let command = "echo $FROM; env | grep -E '^(ZDOTDIR|ENV|RUSHLIGHT_(ENV|ZDOTDIR|FISH))='";
        assert_eq!(shell.output_of(command), expected);
    }
}

#[test]
fn a_login_bash_is_as_it_would_be_without_us() {
    let states = ["true", "false"].map(|is_on| {
        let integration = format!("shell.integration={is_on}");
        let shell = Shell::start("bash", &["--set", "shell.login=true", "--set", &integration], "");
        shell.run("{ shopt; set -o; echo ${HISTFILE##*/}; } >state");
        std::fs::read_to_string(shell.home.path().join("state")).unwrap()
    });
    assert_eq!(states[0], states[1]);
}

#[test]
fn each_shell_reports_its_directory() {
    for name in SHELLS {
        let shell = Shell::start(name, &["--record", "record"], "");
        shell.run("mkdir a%41; cd a%41");
        let record = std::fs::read(shell.home.path().join("record")).unwrap();
        let report = format!("{}/a%2541\x07", shell.home.path().display());
        assert!(String::from_utf8_lossy(&record).contains(&report), "{name}");
    }
}

#[test]
fn the_exit_code_still_reaches_the_users_prompt() {
    let shell = Shell::start("bash", &[], "");
    shell.run("PS1='> $? '");
    shell.run("(exit 7)");
    assert!(shell.history().ends_with("> 7"), "{}", shell.history());
}

#[test]
fn resizing_under_a_long_command_line_keeps_the_output_and_one_prompt() {
    let typed = "x".repeat(64);
    for name in SHELLS {
        for integration in ["shell.integration=true", "shell.integration=false"] {
            let shell = Shell::start(name, &["--record", "record", "--set", integration], "");
            shell.run("echo last");
            shell.home.ctl(&["send", &typed]);
            shell.home.wait_for_text(&typed);
            for margin in [100, 0, 250, 50, 300, 0] {
                shell.resize(margin);
            }
            let expected = format!("> echo last\nlast\n> {typed}");
            wait_until(&format!("{name}, {integration}: {}", shell.history()), || {
                (shell.history() == expected).then_some(())
            });
        }
    }
}

#[test]
fn resizing_under_a_prompt_as_wide_as_the_window_leaves_one() {
    let zshrc = "setopt prompt_subst; PS1=$'${(l:COLUMNS::-:)}\\n> '; RPS1=right";
    for integration in ["shell.integration=true", "shell.integration=false"] {
        let shell = Shell::start("zsh", &["--record", "record", "--set", integration], zshrc);
        shell.run("echo last");
        for margin in [100, 0, 250, 50, 300, 0] {
            shell.resize(margin);
        }
        let starts = || {
            shell
                .history()
                .lines()
                .map(|line| line.chars().next().unwrap_or(' '))
                .collect::<String>()
        };
        wait_until(&format!("{integration}: {}", shell.history()), || {
            (starts() == "->l->").then_some(())
        });
    }
}

#[test]
fn programs_find_more_in_terminfo_and_all_that_was_there() {
    require("infocmp", "ncurses-bin");
    let [ours, stock] = ["true", "false"].map(|is_on| {
        let home = Home::new();
        home.screen(
            &["--set", &format!("shell.terminfo={is_on}")],
            "echo $TERM >entry; infocmp -1xq >>entry",
        );
        std::fs::read_to_string(home.path().join("entry")).unwrap()
    });
    assert!(ours.starts_with("xterm-256color\n"));
    assert_eq!(stock.lines().find(|line| !ours.lines().any(|it| it == *line)), None);
    for line in ["\tTc,", "\tSmulx=\\E[4:%p1%dm,", "\tSync=", "\tSetulc=", "\tsetrgbf="] {
        assert!(ours.contains(line), "{line}");
    }
}

#[test]
fn tmux_passes_curly_underlines_and_true_colour_on() {
    require("tmux", "tmux");
    let home = Home::new();
    let inner = r"printf '\033[4:3;38;2;1;2;3mcurly'; read line";
    let _window = home.start(&[
        "--record",
        "record",
        "-e",
        "tmux",
        "-S",
        "socket",
        "-f",
        "/dev/null",
        "new",
        inner,
    ]);
    home.wait_for_text("curly");
    let record =
        String::from_utf8_lossy(&std::fs::read(home.path().join("record")).unwrap()).into_owned();
    home.ctl(&["send", "--enter", ""]);
    assert!(record.contains("\x1b[4:3m") && record.contains("38:2::1:2:3"), "{record:?}");
}

#[test]
fn the_pager_gets_the_last_output() {
    require("less", "less");
    let shell = Shell::start("bash", &[], "");
    shell.run("seq 3");
    shell.home.ctl(&["action", "page-output"]);
    shell.home.wait_for_text("(END)");
    assert!(shell.home.ctl(&["text"]).contains("1\n2\n3\n"));
}

#[test]
fn ctl_starts_a_command_in_a_new_tab_or_split() {
    let shell = Shell::start("bash", &[], "");
    let script = "echo \"$0 in $PWD\"; exec cat";
    assert_eq!(
        shell.home.ctl(&["new-tab", "-d", "/usr", "-T", "t", "sh", "-c", script, "a; b"]),
        "2"
    );
    shell.home.wait_for_text("a; b in /usr");
    assert_eq!(shell.home.ctl(&["split", "--down", "-p", "1", "cat"]), "3");
    let places: Vec<String> =
        shell.home.ctl(&["list"]).lines().map(|line| line[..3].into()).collect();
    assert_eq!(places, ["1\t1", "3\t1", "2\t2"]);
}

#[test]
fn ctl_says_why_a_command_did_not_start() {
    let shell = Shell::start("bash", &[], "");
    assert!(
        shell
            .home
            .ctl_error(&["new-tab", "no-such-program"])
            .contains("cannot run no-such-program")
    );
}

#[test]
fn ctl_gives_a_long_history_whole() {
    let shell = Shell::start("bash", &[], "");
    shell.run("seq 9000");
    assert_eq!(shell.history().lines().count(), 9002);
}

#[test]
fn an_exported_prompt_command_reaches_a_child_shell_with_the_exit_code() {
    let shell = Shell::start("bash", &[], "export PROMPT_COMMAND='echo $? >>codes'");
    shell.run("echo '(exit 7)' | bash --norc -i >&- 2>&-");
    assert_eq!(shell.output_of("cat codes"), "0\n0\n7\n7");
}

#[test]
fn an_exported_prompt_gets_no_mark() {
    let shell = Shell::start("bash", &[], "export PS1");
    assert_eq!(shell.output_of("printenv PS1"), ">");
}

#[test]
fn a_users_alias_does_not_change_the_hook() {
    let shell = Shell::start("bash", &[], "alias local='cd /usr/local' return=false");
    assert_eq!(shell.output_of("echo fine"), "fine");
}

#[test]
fn a_zshrc_may_replace_the_list_of_hooks() {
    let shell = Shell::start("zsh", &[], "mine() { :; }; precmd_functions=(mine)");
    assert_eq!(shell.output_of("echo fine"), "fine");
}

#[test]
fn a_shell_without_marks_inside_one_with_them_gives_its_last_output() {
    for name in ["bash", "zsh"] {
        let shell = Shell::start(name, &[], "");
        shell.run(&format!("exec {name}"));
        shell.run("echo old");
        shell.run("echo new");
        wait_until(name, || (shell.home.ctl(&["text", "--last-output"]) == "new").then_some(()));
    }
}
