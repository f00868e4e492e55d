use super::*;

fn import(name: &str, text: &str) -> Result<Imported, String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), text).unwrap();
    read(&folder.path().join(name)).map_err(|failure| failure.message)
}

#[test]
fn alacrittys_old_yaml_is_refused_with_the_way_out() {
    for (name, text) in [
        ("alacritty.yml", "font:\n  size: 11\n"),
        (".alacritty.yml", "import:\n  - ~/colours.yml\n"),
        (
            "saved",
            "# Mine\nwindow:\n  opacity: 0.9\ncolors:\n  primary:\n    background: '#101112'\n",
        ),
    ] {
        let message = import(name, text).err().unwrap();
        assert!(message.contains("YAML") && message.contains("`alacritty migrate`"), "{message}");
    }
}

#[test]
fn of_alacrittys_old_yaml_the_colours_are_taken_and_the_rest_is_named() {
    let colors = "colors:\n  primary:\n    background: '#101112'\n    foreground: '#eeeeee'\n";
    let imported = import("alacritty.yml", &format!("font:\n  size: 11\n{colors}")).unwrap();
    assert_eq!(imported.settings.get("colors.background").unwrap(), "#101112");
    assert!(imported.left_out[0].contains("`alacritty migrate`"));
    assert!(import("theme.yml", colors).unwrap().left_out.is_empty());
}

#[test]
fn ligatures_are_on_as_in_ghostty_and_kitty_whatever_the_font() {
    for (name, text, expected) in [
        ("config", "font-size = 11\n", true),
        ("config", "background = 101112\n", true),
        ("saved", "window-padding-x = 8\n", true),
        ("config", "font-feature = -calt\n", false),
        ("kitty.conf", "font_size 11\n", true),
        ("kitty.conf", "disable_ligatures always\nfont_family Fira Code\n", false),
    ] {
        assert_eq!(import(name, text).unwrap().settings.font.ligatures, expected, "{text}");
    }
}

#[test]
fn a_theme_leaves_ligatures_alone() {
    for text in ["background = 101112\n", "background #101112\n"] {
        assert!(!import("Dusk", text).unwrap().settings.font.ligatures, "{text}");
    }
    assert!(import("notes.txt", "hello\n").is_err());
}

#[test]
fn a_list_that_would_not_load_is_refused() {
    let result =
        |count| import("config", &"font-feature = ss01\n".repeat(count)).unwrap().to_toml();
    assert!(result(256).is_ok());
    assert!(result(257).unwrap_err().message.contains("would not load: font.features"));
}
