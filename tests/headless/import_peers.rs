//! `rushlight import`, on the settings of foot, kitty, Alacritty and Ghostty.

use rushlight_config::Settings;

use crate::import::import;
use crate::run::Home;

const FOOT: &str = "font=Fira Code:size=11, Noto Sans\npad=8x4 center\ninclude=~/colours\nworkers=3\n\
    [cursor]\nstyle=beam\n[key-bindings]\nclipboard-copy=Mod4+c XF86Copy\nminimize=Mod1+m\n\
    [text-bindings]\n\\x1b[A=Control+k\n";
const FOOT_COLOURS: &str = "[colors]\nalpha=0.9\nbackground=101112\nregular1=ff0000\n";
const KITTY: &str = "font_family family=\"Fira Code\"\nfont_size 11.0\nwindow_padding_width 3 6\n\
    include ../../colours\nrepaint_delay 3\ncursor_shape beam\nkitty_mod super\n\
    map kitty_mod+c copy_to_clipboard\nmap alt+m show_scrollback\nmap ctrl+k send_text all \\x1b[A\n";
const KITTY_COLOURS: &str = "background_opacity 0.9\nbackground #101112\ncolor1 #f00\n";
const ALACRITTY: &str = "[general]\nimport = ['~/colours']\nipc_socket = false\n[font]\nsize = 11\n\
    normal = { family = 'Fira Code' }\n[window]\npadding = { x = 8, y = 4 }\n[cursor]\nstyle = 'Beam'\n\
    [keyboard]\nbindings = [{ key = 'C', mods = 'Super', action = 'Copy' },\n\
    { key = 'M', mods = 'Alt', action = 'Minimize' }, { key = 'K', mods = 'Control', chars = \"\\u001b[A\" }]\n";
const ALACRITTY_COLOURS: &str = "font.size = 30\nwindow.opacity = 0.9\ncolors.primary.background = '#101112'\ncolors.normal.red = '#ff0000'\n";
const GHOSTTY: &str = "font-family = \"Fira Code\"\nfont-size = 11\nwindow-padding-x = 8\nwindow-padding-y = 4\n\
    config-file = ?../../colours\ngtk-tabs-location = top\ncursor-style = bar\n\
    keybind = super+c=copy_to_clipboard\nkeybind = alt+m=inspector:toggle\nkeybind = ctrl+k=csi:A\n";
const GHOSTTY_COLOURS: &str =
    "background-opacity = 0.9\nbackground = 101112\npalette = 1=#ff0000\n";

/// Each one's name, file, settings, included file, and a setting that we lack.
const PEERS: [[&str; 5]; 4] = [
    ["foot", ".config/foot/foot.ini", FOOT, FOOT_COLOURS, "workers"],
    ["kitty", ".config/kitty/kitty.conf", KITTY, KITTY_COLOURS, "repaint_delay"],
    ["alacritty", ".config/alacritty/alacritty.toml", ALACRITTY, ALACRITTY_COLOURS, "ipc_socket"],
    ["ghostty", ".config/ghostty/config", GHOSTTY, GHOSTTY_COLOURS, "gtk-tabs-location"],
];

fn imported([name, file, settings, colours, _]: [&str; 5]) -> (Settings, String) {
    let home = Home::new();
    home.write(file, settings);
    home.write("colours", colours);
    import(&home, name)
}

#[test]
fn the_font_colours_padding_keys_and_opacity_carry_over() {
    for peer in PEERS {
        let (settings, notes) = imported(peer);
        for (key, expected) in [
            ("font.family", "Fira Code"),
            ("font.size", "11"),
            ("window.padding", "[8, 8, 4, 4]"),
            ("background.opacity", "90"),
            ("colors.background", "#101112"),
            ("cursor.shape", "bar"),
            ("keys.Super+C", "copy-clipboard"),
            ("keys.Ctrl+K", "send:\x1b[A"),
        ] {
            assert_eq!(settings.get(key).unwrap(), expected, "{key} of {}: {notes}", peer[0]);
        }
        assert_eq!(settings.colors.palette[1].to_hex(), 0xff0000);
    }
}

#[test]
fn what_is_left_out_is_named() {
    for peer in PEERS {
        let (_, notes) = imported(peer);
        assert_eq!(notes.lines().count(), 2, "{notes}");
        assert!(notes.contains(peer[4]) && notes.contains("has no action like"), "{notes}");
    }
}

#[test]
fn a_file_is_known_under_any_name() {
    for peer in PEERS {
        let home = Home::new();
        home.write("a/b/saved", peer[2]);
        home.write("colours", peer[3]);
        assert_eq!(import(&home, "a/b/saved").0, imported(peer).0, "{}", peer[0]);
    }
}

#[test]
fn ghosttys_themes_for_dark_and_light_become_schemes() {
    let home = Home::new();
    home.write(".config/ghostty/config", "theme = light:Rose Pine Dawn,dark:TokyoNight Storm\n");
    let colors = import(&home, "ghostty").0.colors;
    assert_eq!([colors.light_scheme, colors.scheme], ["Rose Pine Dawn", "TokyoNight Storm"]);
}

#[test]
fn a_file_that_includes_itself_comes_to_an_end() {
    let home = Home::new();
    home.write("kitty.conf", "include kitty.conf\ninclude kitty.conf\nfont_size 9\n");
    let (settings, notes) = import(&home, "kitty.conf");
    assert!(settings.font.size == 9.0 && notes.contains("at most 32 files"), "{notes}");
}

#[test]
fn a_terminal_that_has_no_settings_is_an_error_that_names_its_file() {
    let outcome = Home::new().run(&["import", "foot"]);
    assert!(outcome.code == 1 && outcome.stderr.contains("foot/foot.ini"), "{}", outcome.stderr);
}

#[test]
fn a_percentage_of_the_cell_becomes_pixels() {
    for (name, file, text) in [
        ("kitty", PEERS[1][1], "modify_font cell_height 125%\nfont_size 15\n"),
        ("ghostty", PEERS[3][1], "adjust-cell-height = 25%\nfont-size = 15\n"),
    ] {
        assert_eq!(imported([name, file, text, "", ""]).0.font.line_spacing, 6, "{name}");
    }
}

#[test]
fn an_optional_include_may_be_missing() {
    let (_, notes) =
        imported(["ghostty", PEERS[3][1], "config-file = ?local\nfont-size = 9\n", "", ""]);
    assert!(!notes.contains("local"), "{notes}");
}

#[test]
fn a_ghostty_theme_that_would_not_load_is_left_out() {
    let home = Home::new();
    home.write(".config/ghostty/config", "theme = mine\nfont-size = 9\n");
    home.write(".config/ghostty/themes/mine", "background = #282c34\n");
    let (settings, notes) = import(&home, "ghostty");
    assert!(settings.scheme().is_ok() && notes.contains("left out the theme mine"), "{notes}");
}
