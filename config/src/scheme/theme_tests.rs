//! The theme files of other terminals.

use super::Scheme;
use crate::Rgb;
use crate::test_support::{Sandbox, encodings};

const HUES: [&str; 8] = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
const FOREGROUND: u32 = 0xe0e1e2;
const BACKGROUND: u32 = 0x101112;

fn ansi(index: usize) -> u32 {
    0x203040 + 0x0a0b0c * index as u32
}

/// A line for each of the 16 colours, from its number and its six digits.
fn each(line: impl Fn(usize, String) -> String) -> String {
    (0..16).map(|index| line(index, format!("{:06x}", ansi(index))) + "\n").collect()
}

fn iterm(name: &str, color: u32) -> String {
    let channel = |(name, shift): (&str, u32)| {
        format!(
            "<key>{name} Component</key>\n<real>{}</real>\n",
            f64::from(color >> shift & 0xff) / 255.0
        )
    };
    format!(
        "<key>{name} Color</key>\n<dict>\n{}</dict>",
        [("Red", 16), ("Green", 8), ("Blue", 0)].map(channel).concat()
    )
}

fn themes() -> Vec<(&'static str, String)> {
    let half = |index: usize, normal: &'static str, bright: &'static str| {
        if index < 8 { normal } else { bright }
    };
    let list = |from: usize| {
        format!("{:?}", Vec::from_iter((from..from + 8).map(|it| format!("#{:06x}", ansi(it)))))
    };
    vec![
        (
            "kitty.conf",
            format!(
                "# A theme\nforeground #e0e1e2\nbackground\t#101112\ncursor_text_color background\n{}",
                each(|i, c| format!("color{i} #{c}"))
            ),
        ),
        (
            "foot.ini",
            format!(
                "[colors]\nforeground=e0e1e2\nbackground=101112 # night\n{}",
                each(|i, c| format!("{}{}={c}", half(i, "regular", "bright"), i % 8))
            ),
        ),
        (
            "foot",
            format!(
                "[colors-light]\nbackground=ffffff\n[colors-dark]\nforeground=e0e1e2\nbackground=101112\n{}",
                each(|i, c| format!("{}{}={c}", half(i, "regular", "bright"), i % 8))
            ),
        ),
        (
            "Ghostty 1.0",
            format!(
                "{}foreground = e0e1e2\nbackground = \"#101112\"\n",
                each(|i, c| format!("palette = {i}=#{c}"))
            ),
        ),
        (
            "alacritty.toml",
            format!(
                "[colors]\nprimary = {{ foreground = '0xe0e1e2', background = '#101112' }}\n{}",
                each(|i, c| format!("{}.{} = '#{c}'", half(i, "normal", "bright"), HUES[i % 8]))
            ),
        ),
        (
            "wezterm.toml",
            format!(
                "[colors]\nforeground = '#e0e1e2'\nbackground = '#101112'\nansi = {}\nbrights = {}\n",
                list(0),
                list(8)
            ),
        ),
        (
            "windows.json",
            format!(
                "// A theme\n{{\n{}\"foreground\": \"#e0e1e2\", \"background\": \"#101112\" }}",
                each(|i, c| format!(
                    "\"{}{}\": \"#{c}\",",
                    half(i, "", "bright"),
                    HUES[i % 8].replace("magenta", "purple")
                ))
            ),
        ),
        (
            "Xresources",
            format!(
                "! A theme\n#define ink #e0e1e2\n*.foreground: ink\nURxvt*background: [90]#101112\n{}",
                each(|i, c| format!("*color{i}: #{c}"))
            ),
        ),
        (
            "gogh.yml",
            format!(
                "---\nforeground: '#e0e1e2'\nbackground: '#101112' # night\n{}",
                each(|i, c| format!("color_{:02}: '#{c}'", i + 1))
            ),
        ),
        (
            "a.itermcolors",
            format!(
                "<?xml version=\"1.0\"?>\n<plist><dict>{}{}{}</dict></plist>",
                iterm("Foreground", FOREGROUND),
                iterm("Background", BACKGROUND),
                each(|i, _| iterm(&format!("Ansi {i}"), ansi(i)))
            ),
        ),
    ]
}

fn read(name: &str, contents: impl AsRef<[u8]>) -> Result<Scheme, String> {
    let sandbox = Sandbox::new();
    sandbox.write(&format!("home/{name}"), contents);
    Scheme::find_in(&sandbox.folders, &format!("~/{name}")).map_err(|error| sandbox.message(&error))
}

fn colors(scheme: &Scheme) -> (u32, u32, [u32; 16]) {
    (scheme.foreground.to_hex(), scheme.background.to_hex(), scheme.ansi.map(Rgb::to_hex))
}

#[test]
fn every_format_gives_the_same_colours_in_every_encoding() {
    for (name, text) in themes() {
        for bytes in encodings(&text) {
            let scheme = read(name, bytes).unwrap();
            assert_eq!(
                colors(&scheme),
                (FOREGROUND, BACKGROUND, std::array::from_fn(ansi)),
                "{name}"
            );
        }
    }
}

#[test]
fn base16_is_laid_out_as_its_shell_scripts_do() {
    for (lead, indent) in [("scheme: \"Old\"\n", ""), ("system: base16\npalette:\n", "  ")] {
        let text =
            lead.to_owned() + &each(|i, c| format!("{indent}base0{i:X}: \"{c}\" # a colour"));
        let order = [0, 8, 11, 10, 13, 14, 12, 5, 3, 8, 11, 10, 13, 14, 12, 7];
        assert_eq!(colors(&read("a.yaml", text).unwrap()), (ansi(5), ansi(0), order.map(ansi)));
    }
}

#[test]
fn a_theme_in_the_folder_is_found_by_its_name() {
    let sandbox = Sandbox::new();
    for (name, text) in themes() {
        sandbox.write(&format!("home/.config/rushlight/colorschemes/{name}"), text);
    }
    for name in ["kitty", "ghostty 1.0", "Windows", "a.itermcolors"] {
        assert_eq!(
            Scheme::find_in(&sandbox.folders, name).unwrap().background.to_hex(),
            BACKGROUND
        );
    }
}

#[test]
fn a_faulty_theme_names_the_cause() {
    for (text, message) in [
        ("foreground #fff\nbackground #00000", "home/a:2: background: expected a colour"),
        ("foreground #fff", "home/a: it has no background colour"),
        ("foreground #fff\nbackground #000\ncolor0 red", "home/a: it has no colour 1"),
        ("Dear reader", "home/a: it holds no colours in any format that is known"),
        ("{ \"red\": ", "home/a: EOF while parsing"),
    ] {
        let error = read("a", text).unwrap_err();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn iterms_binary_form_gives_the_same_colours_as_its_xml() {
    let (name, xml) = themes().into_iter().find(|(name, _)| *name == "a.itermcolors").unwrap();
    let mut binary = Vec::new();
    plist::Value::from_reader_xml(xml.as_bytes()).unwrap().to_writer_binary(&mut binary).unwrap();
    assert_eq!(colors(&read(name, binary).unwrap()), colors(&read(name, xml).unwrap()));
}

#[test]
fn a_property_list_that_nests_without_end_is_refused() {
    let error = read("a", format!("<plist>{}", "<dict><key>a</key>".repeat(10_000))).unwrap_err();
    assert!(error.contains("not a list of iTerm2's colours"), "{error}");
}
