//! What a theme, or output, may not do without the user's leave.

use super::*;

#[test]
fn output_may_not_change_keys_or_fonts_and_a_menu_fetches_no_picture() {
    let order = |text, origin| translate_escape(text, origin, &Settings::default(), None);
    for text in ["6;26", "6;27;1", "?;35", "5;", "50;#+", "50;/dev/zero"] {
        assert_eq!(order(text, Origin::Stream), Ok(Order::Nothing), "{text}");
        assert_ne!(order(text, Origin::User), Ok(Order::Nothing), "{text}");
    }
    for text in ["20;http://localhost/a.png", "20;/dev/zero", "20;/etc"] {
        assert!(order(text, Origin::User).is_err(), "{text}");
    }
}

#[test]
fn commands_run_only_with_the_users_leave() {
    let text = "begin attributes\ntitle `touch a; echo one`\nname %exec(touch b; echo two)\nend\n\
                begin misc\nexec top\nprint_pipe lpr\nbeep_command beep\nend\n\
                begin escreen\nurl screen://far\nend\n\
                %preproc touch c; sed s/LINES/7/\nbegin misc\nsave_lines LINES\nend";
    let sandbox = Sandbox::new();
    let touched = || ["a", "b", "c"].map(|name| sandbox.path(THEME).with_file_name(name).exists());
    let refused = theme_in(&sandbox, text, false);
    let lines = [3, 4, 7, 8, 9, 12, 14].map(|line| format!("theme.cfg:{line}: `"));
    refused.check_notes(
        &[&lines.each_ref().map(String::as_str)[..], &["theme.cfg:16: expected"]].concat(),
    );
    assert!(refused.notes[0].ends_with("is not run; `security.theme_commands = true` allows it"));
    refused.check(&[
        ("shell.print_command", "[\"lp\"]"),
        ("bell.command", "[]"),
        ("shell.screen", ""),
    ]);
    assert_eq!((touched(), refused.start), ([false; 3], Start::default()));

    let allowed = theme_in(&sandbox, text, true);
    allowed.check_notes(&[]);
    allowed.check(&[
        ("window.title", "one"),
        ("history.lines", "7"),
        ("shell.screen", "screen://far"),
    ]);
    assert_eq!((touched(), allowed.start.command), ([true; 3], Some("top".into())));
    let flood = theme_in(&sandbox, "begin attributes\ntitle `yes`\nend", true);
    flood.check_notes(&["theme.cfg:3: `yes` failed: it printed more than 256 KiB"]);
}

#[test]
fn a_binding_that_could_run_a_command_counts_only_with_the_users_leave() {
    for line in [
        r#"actions\nbind F1 to echo "date\r""#,
        r#"actions\nbind F1 to echo vZZ"#,
        r#"actions\nbind F1 to script 'echo(date^O)'"#,
        r#"actions\nbind F1 to echo "date\ea""#,
        r#"actions\nbind F1 to echo "^I""#,
        r#"keyboard\nkeysym 0xffbe "date^J""#,
        r#"actions\nbind F1 to echo "\e[27;1;13~""#,
        r#"actions\nbind F1 to echo "\e[200~""#,
        r#"actions\nbind F1 to string "\e[?1;02004h""#,
        r#"actions\nbind F1 to string "\e[?20^M04t""#,
        r#"actions\nbind F1 to script 'string(\e[m\e]52;c;Cg==\a)'"#,
    ] {
        let text = format!("begin {}\nend", line.replacen("\\n", "\n", 1));
        let notes = [false, true].map(|trusted| theme_in(&Sandbox::new(), &text, trusted).notes);
        assert!(notes[0].len() == 1 && notes[0][0].contains("could run a command"), "{notes:?}");
        assert!(notes[1].is_empty(), "{notes:?}");
    }
    theme("begin keyboard\nkeysym 0xffff \"\\e[3~\"\nend").check_notes(&[]);
}

#[test]
fn a_theme_reads_no_file_of_the_users_and_does_not_name_the_terminal() {
    let sandbox = Sandbox::new();
    let secret = sandbox.write("home/secret", "hidden");
    let own = sandbox.write(&THEME.replace("theme.cfg", "own"), "mine");
    std::os::unix::fs::symlink(&secret, own.with_file_name("link")).unwrap();
    let title = |file: &str, trusted| {
        let text = format!("begin attributes\ntitle `cat {file}`\nend");
        theme_in(&sandbox, &text, trusted).settings.window.title
    };
    assert_eq!([title("own", false), title("link", true)], ["mine", "hidden"]);
    for file in ["link", "../../../secret", secret.to_str().unwrap()] {
        assert_ne!(title(file, false), "hidden", "{file}");
    }
    let list = sandbox.write("home/.Eterm/pix/pixmaps.list", "a.png");
    assert_eq!(title(list.to_str().unwrap(), false), "a.png");
    let named = theme("begin misc\nterm_name other\nend");
    named.check(&[("shell.term", "xterm-256color")]);
    named.check_notes(&["theme.cfg:3: `term_name` is ignored"]);
}

const BINDS_A_COMMAND: &str = "begin actions\nbind ctrl F1 to echo 'make\\r'\nend\n";

fn question_for(sandbox: &Sandbox) -> Option<crate::Consent> {
    translate(sandbox, &["-t", "t"], &Settings::default()).unwrap().question
}

#[test]
fn the_users_own_theme_asks_once_and_shows_its_lines() {
    let sandbox = Sandbox::new();
    theme_in(&sandbox, BINDS_A_COMMAND, false);
    let question = question_for(&sandbox).unwrap();
    assert_eq!(question.lines(), ["bind ctrl F1 to echo 'make\\r'"]);
    question.note_asked().unwrap();
    assert!(question_for(&sandbox).is_none());
    assert_eq!(theme_in(&sandbox, BINDS_A_COMMAND, false).notes.len(), 1);
}

#[test]
fn a_yes_holds_only_for_the_text_that_it_was_given_to() {
    let sandbox = Sandbox::new();
    theme_in(&sandbox, BINDS_A_COMMAND, false);
    let question = question_for(&sandbox).unwrap();
    question.note_asked().unwrap();
    let (file, contents) = question.approval();
    std::fs::write(file, contents).unwrap();
    theme_in(&sandbox, BINDS_A_COMMAND, false).check_notes(&[]);
    assert_eq!(theme_in(&sandbox, &BINDS_A_COMMAND.replace("make", "rm"), false).notes.len(), 1);
    assert!(question_for(&sandbox).is_some());
}
