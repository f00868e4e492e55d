//! The settings of foot, kitty, Alacritty and Ghostty.

mod alacritty;
mod foot;
mod ghostty;
mod keys;
mod kitty;

use std::path::{Path, PathBuf};

use rushlight_config::foreign::{Entry, Syntax, ThemeColors};
use rushlight_config::text_file::TextFile;
use rushlight_config::{Action, Error, Folders, POINTS_PER_PIXEL, Scheme, Settings, expand_home};

pub(super) use self::alacritty::is_yaml as is_alacrittys_yaml;
use self::keys::{UNBIND, action_named, chord_named};
use super::Imported;

/// The most files that are read for one import. This also ends a loop of includes.
const MAX_FILES: usize = 32;
const NO_SETTING: &str = "the import knows no setting like it";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Peer {
    Foot,
    Kitty,
    Alacritty,
    Ghostty,
}

/// Each one's name, and its files in the folder for settings, in the order in which they are sought.
const PEERS: [(&str, &[&str]); 4] = [
    ("foot", &["foot/foot.ini"]),
    ("kitty", &["kitty/kitty.conf"]),
    ("alacritty", &["alacritty/alacritty.toml", "alacritty.toml", "alacritty/alacritty.yml"]),
    ("ghostty", &["ghostty/config.ghostty", "ghostty/config"]),
];

impl Peer {
    /// The user's file of the terminal that has this name. It need not exist.
    pub(super) fn file_named(name: &Path) -> Option<PathBuf> {
        let (_, files) =
            PEERS.iter().find(|(known, _)| name.as_os_str().eq_ignore_ascii_case(known))?;
        let folder = Folders::from_environment().config_home()?;
        let paths = || files.iter().map(|file| folder.join(file));
        let usual = files.iter().rfind(|file| file.contains('/') && !file.ends_with(".yml"))?;
        paths().find(|path| path.exists()).or_else(|| Some(folder.join(usual)))
    }

    /// Whether one of them calls its settings file so.
    pub(super) fn has_file_like(path: &Path) -> bool {
        let mut files = PEERS.iter().flat_map(|(_, files)| *files);
        files.any(|file| Path::new(file).file_name() == path.file_name())
    }

    /// `None` for a file that can only be a theme, or Terminology's.
    pub(super) fn of(file: &TextFile) -> Option<Self> {
        let extension = file.path().extension().unwrap_or_default();
        match Syntax::of(file.text()) {
            _ if foot::is_named(file.path()) => Some(Self::Foot),
            _ if Scheme::is_terminologys(file) => None,
            _ if extension.eq_ignore_ascii_case("toml") => Some(Self::Alacritty),
            Syntax::Ini => Some(Self::Foot),
            Syntax::Kitty => Some(Self::Kitty),
            Syntax::Toml if file.text().contains('[') => Some(Self::Alacritty),
            Syntax::Ghostty | Syntax::Toml => Some(Self::Ghostty),
            Syntax::Colons | Syntax::Json | Syntax::PropertyList => None,
        }
    }

    fn syntax(self) -> Syntax {
        match self {
            Self::Foot => Syntax::Ini,
            Self::Kitty => Syntax::Kitty,
            Self::Alacritty => Syntax::Toml,
            Self::Ghostty => Syntax::Ghostty,
        }
    }

    fn includes(self, key: &str) -> bool {
        match self {
            Self::Foot => matches!(key, "include" | "main.include"),
            Self::Kitty => key == "include",
            Self::Alacritty => key.trim_start_matches("general.").starts_with("import."),
            Self::Ghostty => key == "config-file",
        }
    }

    pub(super) fn import(self, file: &TextFile) -> Result<Imported, Error> {
        let mut import = Import::default();
        let entries = self.entries(file, &mut 1, &mut import.result)?;
        match self {
            Self::Foot => foot::translate(entries, &mut import),
            Self::Kitty => kitty::translate(entries, file.path(), &mut import),
            Self::Alacritty => alacritty::translate(entries, &mut import),
            Self::Ghostty => ghostty::translate(entries, file.path(), &mut import),
        }
        Ok(import.finish())
    }

    /// The entries of a file and of those that it includes, in the order in which they count.
    fn entries(
        self,
        file: &TextFile,
        files_read: &mut usize,
        result: &mut Imported,
    ) -> Result<Vec<Entry>, Error> {
        let mut own = Vec::new();
        let mut included = Vec::new();
        for mut entry in self.syntax().entries(file)? {
            // In that section of foot's, the key is the text to send.
            let section = "text-bindings.";
            let is_text = entry.key.to_ascii_lowercase().starts_with(section);
            let end = if is_text { section.len() } else { entry.key.len() };
            entry.key[..end].make_ascii_lowercase();
            if !self.includes(&entry.key) {
                own.push(entry);
                continue;
            }
            *files_read += 1;
            if *files_read > MAX_FILES {
                result.leave_out(entry.value, format_args!("at most {MAX_FILES} files are read"));
                continue;
            }
            let path = file
                .path()
                .with_file_name("")
                .join(expand_home(entry.value.trim_start_matches('?')));
            if entry.value.starts_with('?') && !path.exists() {
                continue;
            }
            match TextFile::read(&path).and_then(|other| self.entries(&other, files_read, result)) {
                Ok(entries) if matches!(self, Self::Foot | Self::Kitty) => own.extend(entries),
                Ok(entries) => included.extend(entries),
                Err(error) => result.left_out.push(error.to_string()),
            }
        }
        // Alacritty reads its imports first, and Ghostty last.
        Ok(if self == Self::Alacritty { [included, own] } else { [own, included] }.concat())
    }
}

/// An import that is under way.
#[derive(Default)]
struct Import {
    result: Imported,
    colors: ThemeColors,
    /// At the left, the right, the top and the bottom, in pixels.
    padding: [Option<u32>; 4],
    /// Each setting with a share of the cell, which is known once the font's size is.
    relative_spacings: Vec<(&'static str, f64)>,
}

impl Import {
    fn skip(&mut self, entry: &Entry, why: impl std::fmt::Display) {
        self.result.leave_out(&entry.key, why);
    }

    /// Takes an entry that is no other setting as a colour, or else leaves it out.
    fn take_color(&mut self, entry: &Entry) {
        match self.colors.take(entry) {
            Ok(true) => {}
            Ok(false) => self.skip(entry, NO_SETTING),
            Err(cause) => self.skip(entry, cause),
        }
    }

    /// Takes the value as it is, if `table` pairs the entry's key with one of ours.
    fn take_plain(&mut self, table: &[(&str, &str)], entry: &Entry) -> bool {
        let Some((_, ours)) = table.iter().find(|(theirs, _)| *theirs == entry.key) else {
            return false;
        };
        self.set_text(ours, &entry.value);
        true
    }

    fn set_text(&mut self, key: &str, text: &str) {
        if let Err(error) = self.result.settings.put(key, text) {
            self.result.left_out.push(error.to_string());
        }
    }

    /// Its value as a number, without any unit of pixels.
    fn number(&mut self, entry: &Entry) -> Option<f64> {
        let digits = entry.value.trim_end_matches("px").trim();
        let number = digits.parse().ok().filter(|it: &f64| it.is_finite());
        if number.is_none() {
            self.skip(entry, format_args!("`{}` is not a plain number", entry.value));
        }
        number
    }

    /// Sets a whole number of ours to the entry's value times `factor`.
    fn set_scaled(&mut self, key: &str, entry: &Entry, factor: f64) {
        if let Some(number) = self.number(entry) {
            self.result.set(key, (number * factor).round() as i64);
        }
    }

    /// Pixels to add to a side of the cell, from a length or a percentage. `unchanged` is the
    /// percentage that adds nothing.
    fn set_spacing(&mut self, key: &'static str, entry: &Entry, unit: f64, unchanged: f64) {
        match entry.value.strip_suffix('%').and_then(|it| it.trim().parse::<f64>().ok()) {
            Some(percent) => self.relative_spacings.push((key, (percent - unchanged) / 100.0)),
            None => self.set_scaled(key, entry, unit),
        }
    }

    fn set_cursor_shape(&mut self, shape: &str) {
        let shape = if shape.eq_ignore_ascii_case("beam") { "bar" } else { shape };
        self.set_text("cursor.shape", shape);
    }

    /// Whether `file`, once all its entries are taken, has proved to be no more than a theme. A
    /// theme does not stand for its terminal's defaults.
    fn is_theme(&self, file: &Path) -> bool {
        !Peer::has_file_like(file)
            && self.result.settings == Settings::default()
            && self.padding == [None; 4]
            && self.relative_spacings.is_empty()
    }

    /// From a command line, whose words are split at blanks.
    fn set_shell(&mut self, entry: &Entry) {
        if entry.value.contains(['"', '\'', '\\']) {
            return self.skip(entry, "its quotes have to be turned into `shell.args` by hand");
        }
        let mut words = entry.value.split_whitespace().map(String::from);
        let shell = &mut self.result.settings.shell;
        shell.program = words.next().unwrap_or_default();
        shell.args = words.collect();
    }

    /// Binds a chord to an action as they name it.
    fn bind_named(&mut self, chord: &str, action: &str) {
        // `no_op` gives the key to the program, and foot's `noop` swallows it.
        if UNBIND.iter().any(|name| name.eq_ignore_ascii_case(action)) {
            return self.bind(chord, None);
        }
        match action_named(action) {
            Some(action) => self.bind(chord, Some(action)),
            None => self.skip_key(chord, format_args!("Rushlight has no action like `{action}`")),
        }
    }

    fn bind(&mut self, theirs: &str, action: Option<Action>) {
        let keys = &mut self.result.settings.keys;
        match (chord_named(theirs), action) {
            (Ok(chord), Some(action)) => keys.bind(chord, action),
            (Ok(chord), None) => keys.unbind(&chord),
            (Err(cause), _) => self.skip_key(theirs, cause),
        }
    }

    fn skip_key(&mut self, chord: &str, why: impl std::fmt::Display) {
        self.result.leave_out(format_args!("the key {chord}"), why);
    }

    fn finish(mut self) -> Imported {
        for &(key, share) in &self.relative_spacings {
            // These are the sides of a usual monospace font's cell.
            let ems = if key == "font.line_spacing" { 1.2 } else { 0.6 };
            let pixels = f64::from(self.result.settings.font.size / POINTS_PER_PIXEL) * ems;
            self.result.set(key, (pixels * share).round() as i64);
        }
        let settings = &mut self.result.settings;
        if self.padding.iter().any(Option::is_some) {
            let sides = self.padding.map(|side| side.unwrap_or(0).min(500));
            if sides == [sides[0]; 4] {
                settings.window.margin = sides[0];
            } else {
                settings.window.padding = sides.to_vec();
            }
        }
        super::take_colors(&self.colors, settings);
        self.result
    }
}

/// How many pixels one unit of a length is. A length is in points unless it says otherwise.
fn pixels_in(length: &str) -> f64 {
    if length.ends_with("px") { 1.0 } else { 1.0 / f64::from(POINTS_PER_PIXEL) }
}
