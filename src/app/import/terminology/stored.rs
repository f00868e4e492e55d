//! The settings that Terminology keeps in `base.cfg`.

use std::collections::BTreeMap;
use std::path::Path;

use rushlight_media::edje::TERMINOLOGY_FOLDERS;

use super::{Imported, Structure, colors, keys};
use rushlight_config::POINTS_PER_PIXEL;

pub(super) const TYPE: &str = "Config";

/// Its name and ours, where the values are the same.
const SAME: &[(&str, &str)] = &[
    ("font.bolditalic", "font.bold"),
    ("scrollback", "history.lines"),
    ("jump_on_change", "history.jump_on_output"),
    ("jump_on_keypress", "history.jump_on_key"),
    ("mv_always_show", "history.miniview"),
    ("show_tabs", "window.tab_bar"),
    ("login_shell", "shell.login"),
    ("changedir_to_current", "shell.inherit_directory"),
    ("erase_is_del", "terminal.backspace_sends_del"),
    ("ty_escapes", "terminal.terminology_escapes"),
    ("mute", "pictures.mute"),
    ("bell_rings", "bell.audible"),
    ("urg_bell", "bell.urgent"),
    ("mouse_over_focus", "mouse.focus_follows"),
    ("active_links_url", "links.urls"),
    ("active_links_file", "links.paths"),
    ("active_links_email", "links.emails"),
    ("active_links_escape", "links.hyperlinks"),
    ("active_links_color", "links.colors"),
    ("helper.inline_please", "links.preview"),
    ("helper.email", "links.email_helper"),
];
const OPPOSITE: &[(&str, &str)] = &[
    ("disable_cursor_blink", "cursor.blink"),
    ("disable_visual_bell", "bell.visual"),
    ("disable_focus_visuals", "window.focus_frame"),
];
/// Still in the file, but Terminology itself no longer uses them.
const OBSOLETE: [&str; 6] = ["version", "vidmod", "shine", "notabs", "active_links", "colors_use"];
/// By Terminology's number.
const CURSOR_SHAPES: [&str; 3] = ["block", "underline", "bar"];
/// From this many seconds on, Terminology never hides the pointer.
const NEVER_HIDDEN: f32 = 60.0;

/// The values that have not been dealt with yet.
struct Reader<'a, 'b> {
    values: BTreeMap<&'a str, &'a str>,
    imported: &'b mut Imported,
}

pub(super) fn take(stored: &Structure, file: &Path, imported: &mut Imported) {
    let values = stored.values.iter().map(|(name, value)| (name.as_str(), value.as_str()));
    let values = values.filter(|(name, _)| !OBSOLETE.contains(name)).collect();
    let mut reader = Reader { values, imported };
    reader.take_plain_values();
    reader.take_font();
    reader.take_window();
    reader.take_helpers("url", "links.url_helper");
    reader.take_helpers("local", "links.file_helper");
    if let Some(name) = reader.take("color_scheme_name") {
        colors::take_named(name, file, reader.imported);
    }
    // A switch that is off asks for nothing.
    for (name, value) in reader.values.into_iter().filter(|&(_, value)| value != "0") {
        let value = value.parse::<f32>().map_or(value.into(), |number| number.to_string());
        imported.leave_out(format_args!("{name} = {value}"), "there is no such setting");
    }
    if stored.flag("colors_use") == Some(true) {
        imported.leave_out("the palette of an old Terminology", "only colour schemes are read");
    }
    if let Some(bindings) = stored.group("keys") {
        keys::take(&bindings.groups, imported);
    }
}

impl<'a> Reader<'a, '_> {
    fn take(&mut self, name: &str) -> Option<&'a str> {
        self.values.remove(name)
    }

    fn take_flag(&mut self, name: &str) -> Option<bool> {
        self.take(name).map(|value| value != "0")
    }

    /// A value that is not a number is not taken, so it is listed as left out.
    fn take_number(&mut self, name: &str) -> Option<f32> {
        let number = self.values.get(name)?.parse().ok()?;
        self.take(name).and(Some(number))
    }

    /// Only if `applies`; otherwise the value is one that Terminology does not use either.
    fn copy(&mut self, theirs: &str, ours: &str, applies: bool) {
        if let Some(value) = self.take(theirs).filter(|_| applies) {
            self.imported.set(ours, value);
        }
    }

    fn take_plain_values(&mut self) {
        SAME.iter().for_each(|(theirs, ours)| self.copy(theirs, ours, true));
        for (theirs, ours) in OPPOSITE {
            if let Some(disabled) = self.take_flag(theirs) {
                self.imported.set(ours, !disabled);
            }
        }
        if self.take_flag("xterm_256color") == Some(false) {
            self.imported.set("shell.term", "xterm");
        }
        if let Some(number) = self.take("cursor_shape") {
            let shape = number.parse().ok().and_then(|index: usize| CURSOR_SHAPES.get(index));
            self.imported.set("cursor.shape", shape.unwrap_or(&number));
        }
        if let Some(seconds) = self.take_number("hide_cursor").filter(|&it| it < NEVER_HIDDEN) {
            self.imported.set("mouse.hide_after", seconds.round().max(1.0));
        }
    }

    fn take_font(&mut self) {
        let font = &mut self.imported.settings.font;
        font.italic = font.bold;
        let is_bitmap = self.take_flag("font.bitmap") == Some(true);
        if let Some(pixels) = self.take_number("font.size") {
            self.imported.set("font.size", pixels * POINTS_PER_PIXEL);
        }
        let Some(name) = self.take("font.name") else { return };
        if is_bitmap {
            let files = TERMINOLOGY_FOLDERS.map(|folder| format!("{folder}/fonts/{name}"));
            return match files.iter().find(|file| Path::new(file).is_file()) {
                Some(file) => self.imported.set("font.family", file),
                None => self.imported.leave_out(format!("the font {name}"), "it is not installed"),
            };
        }
        let (family, style) = name.split_once(":style=").unwrap_or((name, "Regular"));
        self.imported.set("font.family", family.replace("\\-", "-"));
        if !["Regular", "Book", "Roman", "Normal"].iter().any(|plain| style.starts_with(plain)) {
            self.imported.leave_out(format!("the font's style {style}"), "only a family is chosen");
        }
    }

    fn take_window(&mut self) {
        let has_size = self.take_flag("custom_geometry") == Some(true);
        self.copy("cg_width", "window.columns", has_size);
        self.copy("cg_height", "window.rows", has_size);
        let is_translucent = self.take_flag("translucent") == Some(true);
        self.copy("opacity", "background.opacity", is_translucent);
        self.copy("background", "background.picture", true);
    }

    /// Terminology has three of each kind, and we have one.
    fn take_helpers(&mut self, kind: &str, ours: &str) {
        let Some(general) = self.take(&format!("helper.{kind}.general")) else { return };
        self.imported.set(ours, general);
        let prefix = format!("helper.{kind}.");
        self.values.retain(|name, command| !name.starts_with(&prefix) || *command != general);
    }
}

#[cfg(test)]
mod tests {
    use rushlight_config::{Action, CursorShape};

    use super::*;

    fn import(body: &str) -> Imported {
        let stored = Structure::parse(&format!("group Config struct {{ {body} }}")).unwrap();
        let mut imported = Imported::default();
        take(&stored, Path::new("base.cfg"), &mut imported);
        imported
    }

    #[test]
    fn changed_values_are_taken_and_the_rest_listed() {
        let Imported { settings, left_out } = import(
            r#"value "font.name" string: "Fira Code:style=Light"; value "font.size" int: 20;
            value "scrollback" int: -5; value "cursor_shape" int: 2; value "gravatar" uchar: 0;
            value "custom_geometry" uchar: 1; value "cg_width" int: 132;
            value "translucent" uchar: 0; value "opacity" int: 50;
            value "color_scheme_name" string: "Unheard Of";
            value "helper.url.general" string: "firefox --new-tab";
            value "helper.url.video" string: "mpv";"#,
        );
        assert_eq!((&*settings.font.family, settings.font.size), ("Fira Code", 15.0));
        assert_eq!((settings.window.columns, settings.background.opacity), (132, 100));
        assert_eq!(settings.cursor.shape, CursorShape::Bar);
        assert_eq!(settings.links.url_helper, ["firefox", "--new-tab"]);
        let expected = [
            "history.lines: expected a whole number from 0 to 10000000, found -5",
            "the font's style Light: only a family is chosen",
            "the colour scheme Unheard Of: it is not installed",
            "helper.url.video = mpv: there is no such setting",
        ];
        assert_eq!(left_out, expected);
    }

    #[test]
    fn bindings_are_added_and_removed() {
        let key = |name, modifier, action| {
            format!(
                r#"group Config_Keys struct {{ value keyname string: "{name}";
                value {modifier} uchar: 1; value cb string: "{action}"; }}"#
            )
        };
        let keys = [key("F2", "win", "tab_3"), key("a", "hyper", "exited"), key("b", "alt", "fly")];
        let Imported { settings, left_out } =
            import(&format!("group keys list {{ {} }}", keys.concat()));
        let action = |chord: &str| settings.keys.get(&chord.parse().unwrap());
        assert_eq!((action("Super+F2"), action("F11")), (Some(&Action::Tab(3)), None));
        let expected = [
            "the key a for exited: Meta and Hyper cannot be bound",
            "the key b for fly: there is no such action",
        ];
        assert_eq!(left_out, expected);
    }
}
