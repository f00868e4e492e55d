use super::load;
use crate::{Kind, Settings};

#[test]
fn overrides_take_toml_values_and_bare_words() {
    for (assignment, key, value) in [
        ("colors.background=#102030", "colors.background", "#102030"),
        ("colors.background='steel blue'", "colors.background", "#4682b4"),
        ("colors.background=", "colors.background", ""),
        ("colors.palette=#000, red", "colors.palette", r##"["#000000", "#ff0000"]"##),
        ("font.family=DejaVu Sans Mono", "font.family", "DejaVu Sans Mono"),
        ("font.family = \"Hack\"", "font.family", "Hack"),
        ("font.fallback=Noto Sans, Symbola", "font.fallback", r#"["Noto Sans", "Symbola"]"#),
        ("font.size=10.1", "font.size", "10.1"),
        ("FONT.SIZE=9", "font.size", "9"),
        ("history.lines=1_000", "history.lines", "1000"),
        ("window.title=1.10", "window.title", "1.10"),
        ("window.title==a=b # c", "window.title", "=a=b # c"),
        ("bell.command=aplay -q a.wav", "bell.command", r#"["aplay", "-q", "a.wav"]"#),
        ("shell.args=['-c', 'a b']", "shell.args", r#"["-c", "a b"]"#),
        ("shell.args=", "shell.args", "[]"),
        ("drm.buffers=GBM", "drm.buffers", "gbm"),
        ("drm.atomic=False", "drm.atomic", "false"),
        ("keys.f11=none", "keys.F11", "none"),
        ("keys.ctrl+==font-big", "keys.Ctrl+Equal", "font-big"),
        ("keys.ctrl++=font-big", "keys.Ctrl+Plus", "font-big"),
        ("keys.ctrl+.=font-big", "keys.Ctrl+Period", "font-big"),
        (r#"keys."alt+x"="send:ls\r""#, "keys.Alt+X", r#""send:ls\r""#),
    ] {
        let file = "colors.background = 'red'\nshell.args = ['x']\nfont.size = 20";
        let settings = load(file, &[assignment]).unwrap();
        assert_eq!(settings.get(key).as_deref(), Some(value), "{assignment}");
    }
}

#[test]
fn the_last_override_wins_even_over_a_missing_scheme() {
    let settings = load("colors.scheme = 'gone'", &["colors.scheme=x", "colors.scheme=Nord"]);
    assert_eq!(settings.unwrap().colors.scheme, "Nord");
}

#[test]
fn bad_overrides_say_so() {
    for (assignment, ending) in [
        ("font.size", "expected KEY=VALUE, found `font.size`"),
        ("font.size=big", "font.size: expected a number from 2 to 400, found \"big\""),
        ("font.sise=9", "did you mean `font.size`?"),
        ("shell.args=-c 'a b'", "each text in quotes, found \"-c 'a b'\""),
        (&format!("colors.palette={}", "red,".repeat(17)), "found 17 items"),
        (&format!("window.title={}", "x".repeat(4097)), "found more than 4096 bytes"),
    ] {
        let found = load("", &[assignment]).unwrap_err();
        assert!(found.starts_with("the command line: ") && found.ends_with(ending), "{found}");
    }
}

/// This is what holds a row's type, default and kind together.
#[test]
fn every_setting_takes_its_default_and_its_limits_and_nothing_beyond() {
    for info in Settings::describe() {
        let mut settings = Settings::default();
        settings.set(info.key, &settings.get(info.key).unwrap()).unwrap();
        assert_eq!(settings, Settings::default(), "{}", info.key);

        let words = |words: &[&str]| words.iter().map(|&word| word.to_owned()).collect::<Vec<_>>();
        let (allowed, refused) = match &info.kind {
            Kind::Bool => (words(&["true", "false"]), words(&["2", ""])),
            Kind::Integer(range) => (
                vec![range.start().to_string(), range.end().to_string()],
                vec![(range.start() - 1).to_string(), (range.end() + 1).to_string()],
            ),
            Kind::Number(range) => (
                vec![range.start().to_string(), range.end().to_string()],
                vec![(range.start() - 0.1).to_string(), (range.end() + 0.1).to_string()],
            ),
            Kind::Choice(choices) => (words(choices), words(&["other", ""])),
            Kind::Text => (words(&["", "a b", "\" a \""]), words(&["\0"])),
            Kind::Name => (words(&["", "a b"]), words(&["\0"])),
            Kind::Color => (words(&["", "#010203"]), words(&["#01020", "123456"])),
            Kind::Form(_) => (Vec::new(), words(&["nonsense", "\0"])),
            Kind::List { item: Kind::Integer(_), .. } => {
                (words(&["[]", "[1, 2]"]), words(&["[-1]", "["]))
            }
            Kind::List { item: Kind::Form(_), .. } => {
                (words(&["[]"]), words(&["[\"nonsense\"]", "["]))
            }
            Kind::List { .. } => (words(&["[]", "[\"#010203\"]"]), words(&["[1]", "["])),
        };
        for text in allowed {
            settings.set(info.key, &text).unwrap();
            assert_eq!(settings.get(info.key), Some(text), "{}", info.key);
        }
        for text in refused {
            let before = settings.clone();
            assert!(settings.set(info.key, &text).is_err(), "{} = {text}", info.key);
            assert_eq!(settings, before);
        }
    }
}

#[test]
fn any_text_survives_get_and_set() {
    for title in ["'a'", "\"a\"", " a ", "a\nb", "\x1b[m", "true", "a'b\"c", "\\", "[x]"] {
        let (mut original, mut copy) = (Settings::default(), Settings::default());
        original.window.title = title.to_owned();
        original.shell.args = vec![title.to_owned()];
        for key in ["window.title", "shell.args"] {
            copy.set(key, &original.get(key).unwrap()).unwrap();
        }
        assert_eq!(copy, original);
    }
}
