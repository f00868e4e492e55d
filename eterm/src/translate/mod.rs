//! From the lines of each context to settings.

mod attributes;
pub(super) mod bindings;
mod defaults;
mod images;
mod menus;
mod switches;

use std::path::{Path, PathBuf};

use toml_edit::Value;

use self::attributes::Text;
use self::bindings::Usage;
use self::images::Images;
use self::menus::MenuBuilder;
use super::notes::{Note, Outcome, Severity};
use super::words::Line;
use rushlight_config::{Settings, find_file, names};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Context {
    Main,
    Color,
    Attributes,
    Toggles,
    Keyboard,
    Misc,
    ImageClasses,
    Image,
    Actions,
    Menu,
    MenuItem,
    ButtonBar,
    Xim,
    Multichar,
    Escreen,
}

const CONTEXTS: [(&str, Context); 16] = [
    ("main", Context::Main),
    ("color", Context::Color),
    ("attributes", Context::Attributes),
    ("toggles", Context::Toggles),
    ("keyboard", Context::Keyboard),
    ("misc", Context::Misc),
    ("imageclasses", Context::ImageClasses),
    ("image", Context::Image),
    ("actions", Context::Actions),
    ("action", Context::Actions),
    ("menu", Context::Menu),
    ("menuitem", Context::MenuItem),
    ("button_bar", Context::ButtonBar),
    ("xim", Context::Xim),
    ("multichar", Context::Multichar),
    ("escreen", Context::Escreen),
];

impl Context {
    pub(super) fn named(name: &str) -> Outcome<Self> {
        let found = CONTEXTS.iter().find(|(known, _)| names::same(known, name));
        found.map(|&(_, context)| context).ok_or_else(|| {
            let known = CONTEXTS.map(|(known, _)| known);
            names::unknown("context", name, known, "expected one such as color or toggles").into()
        })
    }
}

/// The choices of a theme or of flags that have no setting, and apply only to this start.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Start {
    /// A line for the shell.
    pub command: Option<String>,
    pub app_id: Option<String>,
    pub minimized: bool,
}

pub(super) struct Translator {
    settings: Settings,
    pub(super) start: Start,
    /// Whether the lines may name commands to run.
    trusted: bool,
    /// The lines are flags, and not a theme's.
    from_user: bool,
    importing: bool,
    /// The folder against which relative names are resolved.
    folder: PathBuf,
    /// Where pictures are sought after `background.path`.
    default_folders: Vec<String>,
    written_keys: Vec<String>,
    text: Text,
    images: Images,
    menu_builder: MenuBuilder,
    /// Whether the top and the bottom button bar are visible. `None` means that there is no such
    /// bar.
    visible_bars: [Option<bool>; 2],
    usage: Usage,
}

impl Translator {
    pub(super) fn new(base: &Settings, default_folders: Vec<String>) -> Self {
        Self {
            settings: defaults::over(base),
            start: Start::default(),
            trusted: false,
            from_user: false,
            importing: false,
            folder: PathBuf::new(),
            default_folders,
            written_keys: Vec::new(),
            text: Text::over(base),
            images: Images::default(),
            menu_builder: MenuBuilder::default(),
            visible_bars: [None; 2],
            usage: Usage::default(),
        }
    }

    pub(super) fn prepare_import(&mut self) {
        self.importing = true;
    }

    pub(super) fn enter_theme(&mut self, folder: &Path, trusted: bool) {
        self.folder = folder.to_owned();
        self.trusted = trusted;
    }

    /// Switches from reading the theme to reading the user's flags, which are trusted.
    pub(super) fn begin_flags(&mut self) {
        self.enter_theme(&std::env::current_dir().unwrap_or_default(), true);
        self.from_user = true;
        self.written_keys.clear();
        self.usage = Usage::default();
    }

    pub(super) fn written_keys(&self) -> &[String] {
        &self.written_keys
    }

    pub(super) fn begin(&mut self, context: Context) {
        self.menu_builder.begin(context);
        if context == Context::Image {
            self.images.begin();
        }
    }

    pub(super) fn end(&mut self, context: Context) -> Outcome {
        self.end_menu(context)
    }

    pub(super) fn line(&mut self, context: Context, line: &Line) -> Outcome {
        match context {
            Context::Color => self.color(line),
            Context::Attributes => self.attribute(line),
            Context::Toggles => self.toggle(line),
            Context::Keyboard => self.keyboard(line),
            Context::Misc => self.misc(line),
            Context::ImageClasses => self.image_classes(line),
            Context::Image => self.image(line),
            Context::Actions => self.bind(line),
            Context::Menu => self.menu(line),
            Context::MenuItem => self.menu_item(line),
            Context::ButtonBar => self.button_bar(line),
            Context::Escreen => self.escreen(line),
            Context::Xim => needless(
                line,
                "input methods come from the compositor, or from `input_method.framework`",
            ),
            Context::Multichar if line.keyword == "encoding" && !is_unicode(&line.rest) => self
                .put(
                    "terminal.encoding",
                    if names::same(&line.rest, "gb") {
                        "GBK"
                    } else if names::same(&line.rest, "eucj") {
                        "EUC-JP"
                    } else {
                        &line.rest
                    },
                ),
            Context::Multichar => {
                needless(line, "fonts fall back by themselves, and UTF-8 is the default")
            }
            Context::Main => unknown(line, ""),
        }
    }

    /// The settings as they stand after the lines so far.
    pub(super) fn finish(&self) -> Settings {
        let mut settings = self.settings.clone();
        settings.background.path = self.folders();
        self.text.finish(&mut settings);
        self.images.finish(&mut settings);
        menus::finish(&mut settings, self.visible_bars);
        settings
    }

    fn put(&mut self, key: &str, value: impl Into<Value>) -> Outcome {
        self.settings.put(key, value)?;
        self.mark_written(&[key]);
        Ok(())
    }

    /// Records the keys that a flag has set. A flag overrides a saved setting even where it only
    /// repeats the theme.
    fn mark_written(&mut self, keys: &[&str]) {
        if self.from_user {
            self.written_keys.extend(keys.iter().map(|&key| key.to_owned()));
        }
    }

    fn put_number(&mut self, key: &str, line: &Line) -> Outcome {
        self.put(key, i64::from(super::values::number(&line.rest)?))
    }

    fn require_trust(&self, command: &str) -> Outcome {
        if self.trusted { Ok(()) } else { Err(Note::withheld(command)) }
    }

    fn folders(&self) -> Vec<String> {
        let mut folders = Vec::new();
        for folder in self.settings.background.path.iter().chain(&self.default_folders) {
            if !folders.contains(folder) && folders.len() < rushlight_config::MAX_LIST_ITEMS {
                folders.push(folder.clone());
            }
        }
        folders
    }

    pub(super) fn find(&self, name: &str) -> Option<PathBuf> {
        let here = || find_file(name, &[self.folder.to_string_lossy().into_owned()]);
        find_file(name, &self.folders()).or_else(here)
    }

    fn find_picture(&self, name: &str) -> Outcome<String> {
        let path = self.find(name).and_then(|path| path.into_os_string().into_string().ok());
        path.ok_or_else(|| Note::expected("a picture on the search path", name))
    }
}

fn is_unicode(encoding: &str) -> bool {
    ["utf8", "iso10646", "none"].iter().any(|known| names::same(known, encoding))
}

fn needless(line: &Line, reason: &str) -> Outcome {
    Err(Note::ignored(Severity::Needless, &line.keyword, reason))
}

fn ignored(line: &Line, reason: &str) -> Outcome {
    Err(Note::ignored(Severity::Notice, &line.keyword, reason))
}

/// The fault for an unknown keyword. `known` lists the context's keywords, separated by spaces.
fn unknown(line: &Line, known: &str) -> Outcome {
    let advice = "this context has no such line";
    Err(names::unknown("attribute", &line.keyword, known.split_whitespace(), advice).into())
}
