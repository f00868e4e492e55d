//! Every flag of Eterm's, with the lines of a theme that it stands for.

pub(super) struct Flag {
    pub short: Option<char>,
    /// The long names, separated by spaces.
    long: &'static str,
    /// What the help calls the flag's value. It is empty for a switch.
    pub value: &'static str,
    /// A context and its lines, parted by `;`. The value ends the last line, and `#` is the
    /// number in the flag's name. Empty for the flags that the parser itself acts on.
    pub meaning: &'static str,
}

impl Flag {
    pub(super) fn name(&self) -> &'static str {
        self.long.split(' ').next().unwrap_or_default()
    }

    pub(super) fn is_named(&self, name: &str) -> bool {
        match self.long.strip_suffix('#') {
            Some(stem) => {
                name.strip_prefix(stem).is_some_and(|digits| digits.parse::<u8>().is_ok())
            }
            None => self.long.split(' ').any(|own| own == name),
        }
    }
}

pub fn help() -> String {
    let mut text = String::from(
        "Usage: Eterm [FLAG...] [-e COMMAND...], or rushlight --eterm with the same\n\n\
         These are Eterm's flags, each with the line of a theme that it stands for. A long switch\n\
         may be followed by on or off. Rushlight's other long flags, such as --set, work too.\n\n",
    );
    for flag in FLAGS {
        let short = flag.short.map_or("   ".into(), |letter| format!("-{letter},"));
        let usage = format!("{short} --{} {}", flag.name(), flag.value);
        text += format!("  {usage:<42}{}", flag.meaning).replace('#', "N").trim_end();
        text.push('\n');
    }
    text
}

macro_rules! flags {
    ($($($short:literal)? : $long:literal $value:literal $meaning:literal,)*) => {
        pub(super) const FLAGS: &[Flag] = &[$(Flag {
            short: match [$($short)?].as_slice() {
                [short] => Some(*short),
                _ => None,
            },
            long: $long,
            value: $value,
            meaning: $meaning,
        }),*];
    };
}

flags! {
    't': "theme" "NAME" "",
    'X': "config-file" "FILE" "",
    'p': "path" "FOLDERS" "",
    'a': "attribute" "LINE" "",
    'e': "exec" "COMMAND..." "",
    'd': "display" "NAME" "",
    'h': "help" "" "",
    : "version" "" "",
    'r': "reverse-video" "" "color video",
    'b': "background-color" "COLOR" "color background",
    'f': "foreground-color" "COLOR" "color foreground",
    : "color#" "COLOR" "color color #",
    : "colorBD" "COLOR" "color color bd",
    : "colorUL" "COLOR" "color color ul",
    : "pointer-color" "COLOR" "color pointer",
    'c': "cursor-color" "COLOR" "color cursor",
    : "cursor-text-color" "COLOR" "color cursor_text",
    'g': "geometry" "COLSxROWS" "attributes geometry",
    'n': "name" "NAME" "attributes name",
    'T': "title" "TEXT" "attributes title",
    : "icon-name" "TEXT" "attributes iconname",
    'B': "scrollbar-type" "STYLE" "attributes scrollbar_type",
    : "scrollbar-width" "PIXELS" "attributes scrollbar_width",
    'D': "desktop" "NUMBER" "attributes desktop",
    : "default-font-index" "NUMBER" "attributes font default",
    : "font#" "FONT" "attributes font #",
    'F': "font" "FONT" "attributes font current",
    : "bold-font" "FONT" "attributes font bold",
    : "proportional" "" "attributes font proportional",
    : "font-fx" "EFFECT..." "attributes font fx",
    'P': "background-pixmap" "PICTURE" "image type background; mode image; file",
    : "up-arrow-pixmap" "PICTURE" "image type up_arrow; mode image; file",
    : "down-arrow-pixmap" "PICTURE" "image type down_arrow; mode image; file",
    : "trough-pixmap" "PICTURE" "image type trough; mode image; file",
    : "anchor-pixmap" "PICTURE" "image type anchor; mode image; file",
    : "menu-pixmap" "PICTURE" "image type menu; mode image; file",
    : "viewport-mode" "" "image type background; mode",
    'O': "trans" "" "image type background; mode",
    : "shade" "PERCENT" "image type background; shade",
    : "tint" "COLOR" "image type background; tint",
    : "cmod" "LEVELS..." "image type background; cmod image",
    : "cmod-red" "LEVELS..." "image type background; cmod red",
    : "cmod-green" "LEVELS..." "image type background; cmod green",
    : "cmod-blue" "LEVELS..." "image type background; cmod blue",
    'o': "opacity" "0-255" "misc opacity",
    'N': "anim" "LIST..." "imageclasses anim",
    'I': "icon" "PICTURE" "imageclasses icon",
    : "cache" "BYTES" "imageclasses cache",
    'M': "mfont" "FONT" "multichar font",
    : "mfont#" "FONT" "multichar font #",
    : "mencoding" "NAME" "multichar encoding",
    : "input-method" "NAME" "xim input_method",
    : "preedit-type" "NAME" "xim preedit_type",
    : "install" "" "toggles install",
    '0': "itrans" "" "toggles itrans",
    'i': "iconic" "" "toggles iconic",
    'l': "login-shell" "" "toggles login_shell",
    's': "scrollbar" "" "toggles scrollbar",
    'u': "utmp-logging" "" "toggles utmp_logging",
    'v': "visual-bell" "" "toggles visual_bell",
    'H': "home-on-output" "" "toggles home_on_output",
    : "home-on-input" "" "toggles home_on_input",
    'q': "no-input" "" "toggles no_input",
    : "scrollbar-right" "" "toggles scrollbar_right",
    : "scrollbar-floating" "" "toggles scrollbar_floating",
    : "scrollbar-popup" "" "toggles scrollbar_popup",
    'x': "borderless" "" "toggles borderless",
    'S': "sticky" "" "toggles sticky",
    'm': "map-alert" "" "toggles map_alert",
    : "urg-alert" "" "toggles urg_alert",
    '8': "meta8 meta-8" "" "toggles meta8",
    : "double-buffer" "" "toggles double_buffer",
    : "no-cursor" "" "toggles no_cursor",
    : "pause" "" "toggles pause",
    : "xterm-select" "" "toggles xterm_select",
    : "select-line" "" "toggles select_line",
    : "select-trailing-spaces" "" "toggles select_trailing_spaces",
    : "report-as-keysyms" "" "toggles report_as_keysyms",
    : "buttonbar" "" "toggles buttonbar",
    : "resize-gravity" "" "toggles resize_gravity",
    : "secondary-screen" "" "toggles secondary_screen",
    : "overstrike-bold" "" "toggles overstrike_bold",
    : "bold-brightens-foreground" "" "toggles bold_brightens_foreground",
    : "blink-brightens-background" "" "toggles blink_brightens_background",
    : "colors-suppress-bold" "" "toggles colors_suppress_bold",
    'C': "console" "" "toggles console",
    : "big-font-key" "KEYSYM" "keyboard bigfont_key",
    : "small-font-key" "KEYSYM" "keyboard smallfont_key",
    : "meta-mod" "NUMBER" "keyboard meta_mod",
    : "alt-mod" "NUMBER" "keyboard alt_mod",
    : "numlock-mod" "NUMBER" "keyboard numlock_mod",
    : "greek-keyboard" "MODE" "keyboard greek on",
    : "app-keypad" "" "keyboard app_keypad",
    : "app-cursor" "" "keyboard app_cursor",
    'L': "save-lines" "NUMBER" "misc save_lines",
    : "min-anchor-size" "PIXELS" "misc min_anchor_size",
    'w': "border-width" "PIXELS" "misc border_width",
    : "line-space" "PIXELS" "misc line_space",
    : "print-pipe" "COMMAND" "misc print_pipe",
    : "beep-command" "COMMAND" "misc beep_command",
    : "cut-chars" "TEXT" "misc cut_chars",
    : "finished-title" "TEXT" "misc finished_title",
    : "finished-text" "TEXT" "misc finished_text",
    : "term-name" "NAME" "misc term_name",
    : "pipe-name" "PATH" "misc pipe_name",
    : "debug" "LEVEL" "misc debug",
    'U': "url" "URL" "escreen url",
    'Z': "firewall fw" "[PORT:]HOST[:PORT]" "escreen firewall",
    'z': "delay" "SECONDS" "escreen delay",
}
