mod limits;
mod trust;

use std::ffi::OsString;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::lines::MAX_NOTES;
use super::*;
use rushlight_config::look::{Part, PartState};
use rushlight_config::test_support::{Sandbox, encodings};
use rushlight_config::{Action, Changes, Source};

const STOCK: &str = "/usr/share/Eterm";
const THEME: &str = "home/.Eterm/themes/t/theme.cfg";

struct Loaded {
    settings: Settings,
    start: Start,
    /// All but the needless ones.
    notes: Vec<String>,
}

impl Loaded {
    #[track_caller]
    fn check(&self, pairs: &[(&str, &str)]) {
        for (key, value) in pairs {
            assert_eq!(
                self.settings.get(key).as_deref(),
                Some(*value),
                "{key} in {:?}",
                self.notes
            );
        }
    }

    #[track_caller]
    fn check_notes(&self, starts: &[&str]) {
        let agree = self.notes.iter().zip(starts).all(|(note, start)| note.starts_with(start));
        assert!(agree && self.notes.len() == starts.len(), "{:#?}", self.notes);
    }
}

fn translate(sandbox: &Sandbox, arguments: &[&str], base: &Settings) -> Result<Translation, Error> {
    let search_paths =
        SearchPaths::new(sandbox.folders.clone(), vec![STOCK.into()], vec![sandbox.path("extra")]);
    let arguments: Vec<OsString> = arguments.iter().map(Into::into).collect();
    Flags::parse(&arguments, |_| None)?.translate_in(&search_paths, base)
}

fn start(sandbox: &Sandbox, arguments: &[&str], trusted: bool) -> Result<Loaded, String> {
    let message = |error: Error| sandbox.message(&error).replace("home/.Eterm/themes/t/", "");
    let mut settings = Settings::default();
    settings.security.theme_commands = trusted;
    let Translation { layer, start, notes, .. } =
        translate(sandbox, arguments, &settings).map_err(message)?;
    layer.changes.apply(&mut settings).and_then(|()| layer.flags.apply(&mut settings)).unwrap();
    let notes = notes.into_iter().filter(|note| note.severity > Severity::Needless);
    Ok(Loaded { settings, start, notes: notes.map(|note| message(note.message)).collect() })
}

/// The lines of `text` are numbered from 2.
fn theme_in(sandbox: &Sandbox, text: &str, trusted: bool) -> Loaded {
    sandbox.write(THEME, format!("<Eterm-0.9.6>\n{text}"));
    start(sandbox, &["-t", "t"], trusted).unwrap()
}

fn theme(text: &str) -> Loaded {
    theme_in(&Sandbox::new(), text, false)
}

fn flags(arguments: &[&str]) -> Result<Loaded, String> {
    let sandbox = Sandbox::new();
    sandbox.write(THEME, "<Eterm-0.9.6>");
    start(&sandbox, &[&["-t", "t"], arguments].concat(), false)
}

fn title_of(expression: &str) -> Loaded {
    theme(&format!("begin attributes\ntitle {expression}\nend"))
}

fn script(text: &str, trusted: bool) -> String {
    script::translate(text, trusted)
        .map_or_else(|note| note.to_string(), |action| action.to_string())
}

fn assert_reads_back(settings: &Settings) {
    let sandbox = Sandbox::new();
    let file =
        sandbox.write("c.toml", Changes::between(&Settings::default(), settings).to_string());
    assert_eq!(Source { file: Some(file), ..Source::default() }.load().as_ref(), Ok(settings));
}

#[test]
fn debians_themes_load_without_a_remark_and_survive_as_toml() {
    assert!(Path::new(STOCK).is_dir(), "this test needs the package eterm");
    for name in ["Eterm", "auto", "trans", "Escreen"] {
        let loaded = start(&Sandbox::new(), &["--theme", name], false).unwrap();
        loaded.check_notes(&[]);
        loaded.check(&[
            ("colors.cursor_text", "#880000"),
            ("scrollbar.left", "false"),
            ("shell.term", "xterm-256color"),
            ("background.see_through", &(name == "trans").to_string()),
            ("shell.screen", if name == "Escreen" { "screen://" } else { "" }),
            ("keys.Ctrl+MouseRight", "open-menu:Eterm"),
        ]);
        let settings = &loaded.settings;
        assert_eq!(settings.mouse.word_separators, "\t\\`\"'&() *,;<=>?@[]{|}");
        assert!(settings.background.picture.ends_with(".jpg"));
        assert_eq!(settings.menus["Top bar"].len(), 6 + usize::from(name == "Escreen"));
        assert_eq!(settings.menus["Brightness"][0].label, "512 (200%)");
        assert_eq!(
            settings.skins.get(Part::Submenu, PartState::Pressed).unwrap().border,
            [3, 15, 3, 3]
        );
        assert_reads_back(settings);
    }
}

#[test]
fn every_escape_in_the_stock_menus_is_understood() {
    let settings = start(&Sandbox::new(), &[], false).unwrap().settings;
    let actions = settings.menus.values().flatten().filter_map(|entry| entry.action.as_ref());
    let texts = actions
        .filter_map(|action| if let Action::Interpret(text) = action { Some(text) } else { None });
    let commands: Vec<_> =
        texts.filter_map(|text| text.split_once("\x1b]")?.1.strip_suffix('\x07')).collect();
    assert!(commands.len() > 150);
    for command in commands {
        match translate_escape(command, Origin::User, &settings, None) {
            Ok(Order::Set(pairs)) => {
                pairs.iter().for_each(|(key, value)| settings.clone().set(key, value).unwrap())
            }
            Ok(order) => assert_ne!(order, Order::Nothing, "{command}"),
            // Debian ships two of the pictures.
            Err(error) if command.starts_with("20;") => {
                assert!(error.to_string().contains("a picture on"))
            }
            Err(_) => assert!(command.starts_with("6;50;"), "{command}"),
        }
    }
}

#[test]
fn an_escape_gives_the_scrollbar_the_same_width_as_the_flag() {
    let width = flags(&["--scrollbar-width", "5"]).unwrap().settings.scrollbar.width;
    assert_eq!(
        translate_escape("6;10;;5;", Origin::User, &Settings::default(), None),
        Ok(Order::Set(vec![("scrollbar.width".into(), width.to_string())]))
    );
}

#[test]
fn the_users_file_outranks_the_theme_and_flags_outrank_both() {
    let sandbox = Sandbox::new();
    let misc = |lines: &str| format!("<Eterm-0.9>\nbegin misc\n{lines}\nend");
    sandbox.write("extra/far/theme.cfg", misc("save_lines 1\nline_space 1\nborder_width 1"));
    sandbox.write("home/.Eterm/user.cfg", misc("line_space 2\nborder_width 2"));
    sandbox.write("home/.Eterm/far/other.cfg", misc("line_space 4"));
    let loaded = start(&sandbox, &["-w3", "-t", "far"], false).unwrap();
    loaded.check(&[("history.lines", "1"), ("font.line_spacing", "2"), ("window.margin", "3")]);
    start(&sandbox, &["-t", "far", "-X", "other.cfg"], false)
        .unwrap()
        .check(&[("font.line_spacing", "4")]);
    let refusal = start(&sandbox, &["-t", "gone"], false).err().unwrap();
    assert!(refusal.starts_with("there is no theme `gone` in home/.Eterm/themes,"), "{refusal}");
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let text = "<eterm-0.9>\nBEGIN Attributes\n\ttitle\t\"Café\"\nend of it all";
    let latin1 = text.chars().map(|character| character as u8).collect();
    for bytes in encodings(text).into_iter().chain([latin1]) {
        let sandbox = Sandbox::new();
        sandbox.write(THEME, bytes);
        let loaded = start(&sandbox, &["-t", "t"], false).unwrap();
        loaded.check_notes(&[]);
        loaded.check(&[("window.title", "Café")]);
    }
}

#[test]
fn a_comment_may_follow_a_value() {
    let loaded = theme(
        "begin color # it's `dark`\nforeground #102030 # grey\nend\nbegin misc\nsave_lines 7\t#\n\
         cut_chars #\nfinished_text \"a # b\" # c\nend",
    );
    loaded.check_notes(&[]);
    loaded.check(&[
        ("colors.foreground", "#102030"),
        ("history.lines", "7"),
        ("mouse.word_separators", "#"),
        ("shell.finished_text", "a # b"),
    ]);
}

#[test]
fn a_bad_line_is_named_and_the_rest_is_read() {
    let loaded = theme(
        "begin color\nforegrund red\ncolor 16 red\ncolor 1 1 0x2 010\nend\nend\nbegin paint\nx\nend\n\
         stray\nbegin misc\nsave_lines many\nborder_width 9999\nline_space 2\n%include gone",
    );
    loaded.check_notes(&[
        "theme.cfg:3: unknown attribute `foregrund`; did you mean `foreground`?",
        "theme.cfg:4: expected 0 to 15, bd or ul, found `16`",
        "theme.cfg:7: `end` has no `begin`",
        "theme.cfg:8: unknown context `paint`",
        "theme.cfg:11: expected `begin` and a context, found `stray`",
        "theme.cfg:13: expected a whole number, found `many`",
        "theme.cfg:14: window.margin: expected a whole number from 0 to 500",
        "theme.cfg:16: gone: cannot read",
        "theme.cfg: a `begin` has no `end`",
    ]);
    loaded.check(&[("font.line_spacing", "2")]);
    assert_eq!(loaded.settings.colors.palette[1].to_hex(), 0x01_0208);
    let notes = |faults| theme(&"x\n".repeat(faults)).notes.len();
    assert_eq!([MAX_NOTES, MAX_NOTES + 1, 2 * MAX_NOTES].map(notes), [200, 201, 201]);
}

#[test]
fn functions_and_variables_expand_in_place() {
    let folder = env!("CARGO_MANIFEST_DIR");
    for (expression, title) in [
        ("\"%appname() %VERSION()\"", "Eterm-0.9.6 0.9.6"),
        ("%put(a b c)%get(a)-%get(none other)", "b c-other"),
        ("%random(\"a b\" 'a b')", "a b"),
        ("100% \\% \\x", "100 % x"),
        ("'$HOME `x` \\n %version()'", "$HOME `x` \\n 0.9.6"),
        ("\"a~$(NOT_SET_ANYWHERE)b\"", "a~b"),
        ("\"<${CARGO_MANIFEST_DIR}>\"", &format!("<{folder}>")),
        ("%dirscan(.)", "theme.cfg"),
    ] {
        assert_eq!(title_of(expression).settings.window.title, title);
    }
    let picks: Vec<_> = (0..64).map(|_| title_of("%random(a b)").settings.window.title).collect();
    assert!(picks.contains(&"a".into()) && picks.contains(&"b".into()));
}

#[test]
fn one_missing_file_or_hidden_bar_costs_only_itself() {
    let sandbox = Sandbox::new();
    sandbox.write(&THEME.replace("theme.cfg", "a.png"), "");
    let bar = |dock, visible| {
        format!(
            "begin button_bar\ndock {dock}\nvisible {visible}\nbutton B action script nop\nend\n"
        )
    };
    let text = "begin attributes\nfont 2 /absent/a.ttf\nend\nbegin imageclasses\nanim 9 a.png b.png\nend\n";
    let loaded =
        theme_in(&sandbox, &[text, &bar("top", "yes"), &bar("bottom", "no")].concat(), false);
    loaded.check_notes(&["theme.cfg:3: expected a font", "theme.cfg:6: expected a picture"]);
    loaded.check(&[
        ("button_bar.show", "true"),
        ("button_bar.top", "Top bar"),
        ("button_bar.bottom", ""),
    ]);
    assert_eq!(loaded.settings.background.slides.len(), 1);
    let unsaid = bar("top", "").replace("visible \n", "");
    theme(&(unsaid + &bar("bottom", "no"))).check(&[("button_bar.show", "true")]);
    let for_all = "begin button_bar\nvisible no\nend";
    theme(&(bar("bottom", "yes") + for_all)).check(&[("button_bar.show", "false")]);
}

#[test]
fn flags_lie_over_the_users_own_settings_and_change_no_more_than_they_say() {
    let sandbox = Sandbox::new();
    let red = sandbox.write(&THEME.replace("theme.cfg", "red.png"), "");
    let over_own = |theme: &str, flags: &[&str]| {
        sandbox.write(THEME, format!("<Eterm-1>\n{theme}"));
        let mut own = Settings::default();
        own.background.picture = "own.png".into();
        let layer = translate(&sandbox, &[&["-t", "t"], flags].concat(), &own).unwrap().layer;
        layer.flags.apply(&mut own).unwrap();
        own.background
    };
    let shaded = over_own("", &["--shade", "40"]);
    assert_eq!((shaded.picture.as_str(), shaded.levels.0[0]), ("own.png", 60));
    let theme =
        "begin imageclasses\nbegin image\ntype background\nmode image\nfile red.png\nend\nend";
    assert_eq!(over_own(theme, &["-P", "red.png"]).picture, red.to_str().unwrap());
}

#[test]
fn bindings_become_chords_and_actions() {
    let loaded = theme_in(
        &Sandbox::new(),
        "begin actions\nbind anymod ctrl F1 to echo \"^Xa\\\\033\"\nbind meta 0x31 to echo M-x\n\
         bind shift button4 to string \"\\e]6;14\"\nbind mod4 Prior to menu \"A b\"\n\
         bind F2 to echo \"C-xC-c rpm-build\"\nbind lock F3 to script nop\nend\n\
         begin keyboard\nkeysym 0xffff \"\\e[3~\"\nbigfont_key F4\nend",
        true,
    );
    loaded.check_notes(&["theme.cfg:8: `lock F3` is ignored"]);
    for (chord, action) in [
        ("Ctrl+F1", "send:\x18a\x1b"),
        ("Ctrl+Alt+Shift+F1", "send:\x18a\x1b"),
        ("Alt+1", "send:\x1bx\r"),
        ("Shift+WheelUp", "interpret:\x1b]6;14\x07"),
        ("Super+PageUp", "open-menu:A b"),
        ("F2", "send:\x18\x03 rpm-build"),
        ("Delete", "send:\x1b[3~"),
        ("Ctrl+F4", "font-bigger"),
    ] {
        assert_eq!(loaded.settings.keys.get(&chord.parse().unwrap()).unwrap().to_string(), action);
    }
    loaded.check(&[("keys.F1", "none")]);
}

#[test]
fn every_script_function_is_an_action() {
    for (text, action) in [
        ("copy", "copy-primary"),
        ("copy(clip)", "copy-clipboard"),
        ("paste(3)", "paste-register:3"),
        ("paste(secondary)", "paste-register:8"),
        ("string(a; b)", "interpret:a; b"),
        ("msgbox(rock 'n roll); copy", r#"several:["message:rock 'n roll", "copy-primary"]"#),
        ("search(x)", "interpret:\x1b]6;72;x\x07"),
        ("string(\"\\ec\")", "interpret:\x1bc"),
        ("die(3)", "quit:3"),
        ("kill", "signal:15"),
        ("msgbox(Hello, you)", "message:Hello, you"),
        ("nop(); copy", r#"several:[[], "copy-primary"]"#),
        ("save(theme)", "save-settings"),
        ("save(user, a.toml)", "export-settings:a.toml"),
        ("scroll(-0.5,p)", "scroll:-0.5 pages"),
        ("spawn(Eterm)", "new-window"),
        ("exec_dialog(Eterm -e )", "ask-run:rushlight --eterm -e "),
        ("es_disp(goto, 2)", "screen:select 2"),
        ("es_display(new, it's)", r#"screen:screen -t 'it'"'"'s'"#),
        ("es_display(name, ask)", "ask-screen:title %s"),
        ("es_display(kill, ask)", "confirm-screen:kill"),
        ("es_win(full)", "screen:only"),
        ("es_region(goto 1)", r#"several:["screen:focus top", "screen:focus next"]"#),
        ("spawn(x 'a);b'); msgbox(it's)", r#"several:["ask-run:x 'a);b'", "message:it's"]"#),
        ("es_region(goto 10)", "expected a region from 0 to 9, found `10`"),
        ("scrol(1)", "unknown function `scrol`; did you mean `scroll`?"),
        ("copy(9)", "expected 0 to 7, primary, secondary or clipboard, found `9`"),
    ] {
        assert_eq!(script(text, false), action);
    }
    assert_eq!(script("echo(a); search(x)", true), r#"several:["send:a", "find:x"]"#);
    for (text, action) in [
        ("spawn(top)", "run:top"),
        ("save_buff(f)", "write-history:f"),
        ("es_statement(exec x)", "screen:exec x"),
    ] {
        assert_eq!(
            [true, false].map(|it| script(text, it)),
            [action.to_owned(), format!("ask-{action}")]
        );
    }
}

#[test]
fn images_become_skins_and_the_background() {
    let loaded = theme(
        "begin imageclasses\nanim 5 menu1.png menu2.png@100\nbegin image\ntype background\n\
         file menu3.png@50x0+0+100:tiled\ncmod red 0x80 256 0400\nmode image\nend\n\
         begin image\ntype anchor\ncolor white red\nbevel down 1 2 3 4\nfile thumb_1.png\nend\nend",
    );
    loaded.check_notes(&[]);
    loaded.check(&[
        ("background.picture", "/usr/share/Eterm/pix/menu3.png"),
        ("background.geometry", "50x0+0+100:tile"),
        ("background.red_levels", "50 100 100"),
        ("background.interval", "5"),
        // Without a mode the class is solid, and its file is not shown.
        (
            "skin.thumb",
            r##"{ bevel = [1, 2, 3, 4], sunken = true, text = "#ffffff", color = "#ff0000" }"##,
        ),
    ]);
    assert!(loaded.settings.background.slides[1].ends_with("menu2.png@100x100+50+50"));
}

#[test]
fn flags_have_eterms_meaning() {
    for (line, key, value) in [
        ("-r -f red -b blue", "colors.foreground", "#0000ff"),
        ("--color7=#fff -f gray94", "colors.bold", "#ffffff"),
        ("--colorUL cyan", "colors.underline", "#00ffff"),
        ("-g 100x30+5-5", "window.rows", "30"),
        ("-T title -n name", "window.title", "title"),
        ("-xqL99", "history.lines", "99"),
        ("-xqL99", "window.decorations", "false"),
        ("--scrollbar off", "history.scrollbar", "false"),
        ("--scrollbar-right=YES", "scrollbar.left", "false"),
        ("-B NeXT --scrollbar-width 6", "scrollbar.width", "10"),
        ("-F -*-terminus-bold-r-*-*-20-*", "font.family", "terminus:bold"),
        ("--font4 Hack --default-font-index 4", "font.family", "Hack"),
        ("-P menu1.png", "background.geometry", "0x0+0+0:tile"),
        ("-O --shade 30", "background.levels", "70 100 100"),
        ("--cmod-blue 128 512 -8", "background.blue_levels", "50 200 100"),
        ("--tint 0xff8000", "background.tint", "#ff8000"),
        ("-a 12", "scrollbar.least_thumb", "12"),
        ("--mencoding eucj", "terminal.encoding", "EUC-JP"),
        ("--term-name Eterm", "shell.term", "Eterm"),
        ("-U far -Z 2000:gate:23,4 -e top", "shell.screen_gateway", "gate:23"),
        ("-t Escreen -e top", "shell.screen", ""),
    ] {
        flags(&line.split(' ').collect::<Vec<_>>()).unwrap().check(&[(key, value)]);
    }
    let lines =
        ["-a", "color foreground blue", "--attribute=actions bind anymod button1 to script exit"];
    flags(&lines)
        .unwrap()
        .check(&[("colors.foreground", "#0000ff"), ("keys.Alt+MouseLeft", "quit:")]);
    let ignored = flags(&["-d", ":1", "-D", "2", "-S", "--install"]).unwrap();
    ignored.check_notes(&["--display: ", "--desktop: ", "--install: ", "--sticky: "]);
}

#[test]
fn every_flag_in_the_help_is_accepted() {
    let lines = help();
    let usages = lines.lines().filter_map(|line| line.strip_prefix("  ")?.get(4..42));
    for usage in usages.map(str::trim_end).filter(|usage| !usage.starts_with("--config")) {
        let (flag, value) = usage.split_once(' ').unwrap_or((usage, ""));
        let value = match value {
            "" => "on",
            _ if flag == "--mencoding" => "sjis",
            "COLOR" => "red",
            "PICTURE" => "exit.png",
            "LIST..." => "3 exit.png help.png",
            "EFFECT..." => "outline red",
            "STYLE" => "xterm",
            "NAME" | "[PORT:]HOST[:PORT]" => "t",
            _ => "2",
        };
        if let Err(error) = flags(&[&flag.replace('N', "1"), value]) {
            panic!("{flag}: {error}");
        }
    }
}

#[test]
fn a_bad_flag_is_an_error_that_names_it() {
    for (line, start) in [
        ("--scrolbar", "unknown flag `--scrolbar`; did you mean `--scrollbar`?"),
        ("-f", "--foreground-color needs a value: COLOR"),
        ("-f mauvish", "--foreground-color: expected a colour, found `mauvish`"),
        ("--pause=maybe", "--pause: expected on or off"),
        ("-P gone.png", "--background-pixmap: expected a picture on the search path"),
        ("-U twin://", "--url: `twin://`: twin is not supported"),
        ("top", "unexpected argument `top`; a command follows -e"),
    ] {
        let message = flags(&line.split(' ').collect::<Vec<_>>()).err().unwrap();
        assert!(message.starts_with(start), "{message}");
    }
}

fn theme_text() -> impl Strategy<Value = String> {
    let word = prop::sample::select(
        "begin end color attributes image imageclasses menu menuitem button_bar actions misc toggles \
         \n \n \n \n title text action button icon bind to script echo string font fx type anchor file \
         geom bevel up cmod image cut_chars F1 ctrl 0 7 999 red \" ' \\ ` $ ( ) ; %random( %put( %get( \
         %include é \t @ +"
            .split(' ')
            .collect::<Vec<_>>(),
    );
    let opening = prop::sample::select(vec![
        "menu\ntitle",
        "actions\nbind F1 to",
        "image\ntype menu\n",
        "misc\n",
    ]);
    let section = (opening, prop::collection::vec(word, 0..12));
    let text =
        |(opening, words): (&str, Vec<&str>)| format!("begin {opening} {}\nend\n", words.join(" "));
    prop::collection::vec(section.prop_map(text), 0..6)
        .prop_map(|it| format!("<Eterm-0.9>\n{}", it.concat()))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_theme_gives_settings_that_a_file_can_hold(text in theme_text()) {
        assert_reads_back(&translate_bytes(text.as_bytes()).0);
    }
}
