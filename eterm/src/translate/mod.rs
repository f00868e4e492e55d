//! From the lines of each context to settings.

mod attributes;
pub(super) mod bindings;
mod defaults;
mod draft;
mod images;
mod menus;
mod switches;

use std::path::{Path, PathBuf};

use rushlight_config::{Changes, Error, Settings, names};

use self::attributes::Text;
use self::bindings::Actions;
use self::draft::Draft;
pub(super) use self::draft::Purpose;
use self::images::Images;
use self::menus::Menus;
use super::notes::{Note, Outcome, Severity};
use super::words::Line;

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

/// Hands each line to the part that knows its context.
pub(super) struct Translator {
    draft: Draft,
    start: Start,
    text: Text,
    images: Images,
    menus: Menus,
    actions: Actions,
}

impl Translator {
    pub(super) fn new(base: &Settings, purpose: Purpose, picture_folders: Vec<String>) -> Self {
        Self {
            draft: Draft::new(defaults::over(base), purpose, picture_folders),
            start: Start::default(),
            text: Text::over(base),
            images: Images::default(),
            menus: Menus::default(),
            actions: Actions::default(),
        }
    }

    pub(super) fn enter_theme(&mut self, folder: &Path, trusted: bool) {
        self.draft.enter_theme(folder, trusted);
    }

    pub(super) fn find(&self, name: &str) -> Option<PathBuf> {
        self.draft.find(name)
    }

    pub(super) fn begin(&mut self, context: Context) {
        match context {
            Context::Image => self.images.begin(),
            Context::Menu | Context::ButtonBar => self.menus.begin(),
            Context::MenuItem => self.menus.begin_item(),
            _ => {}
        }
    }

    pub(super) fn line(&mut self, context: Context, line: &Line) -> Outcome {
        let Self { draft, start, text, images, menus, actions } = self;
        match context {
            Context::Color => text.color(line, draft),
            Context::Attributes => text.attribute(line, draft, start),
            Context::Toggles => switches::toggle(line, draft, start),
            Context::Misc => switches::misc(line, draft, start),
            Context::Escreen => switches::escreen(line, draft),
            Context::Multichar => switches::multichar(line, draft),
            Context::Keyboard => actions.keyboard(line, draft),
            Context::Actions => actions.bind(line, draft),
            Context::ImageClasses => images::classes(line, draft),
            Context::Image => images.line(line, draft),
            Context::Menu => menus.menu(line),
            Context::MenuItem => menus.item(line, draft, actions),
            Context::ButtonBar => menus.bar(line, draft, actions),
            Context::Xim => needless(
                line,
                "input methods come from the compositor, or from `input_method.framework`",
            ),
            Context::Main => unknown(line, ""),
        }
    }

    pub(super) fn end(&mut self, context: Context) -> Outcome {
        match context {
            Context::Menu => self.menus.end_menu(&mut self.draft),
            Context::MenuItem => {
                self.menus.end_item();
                Ok(())
            }
            Context::ButtonBar => self.menus.end_bar(&mut self.draft),
            _ => Ok(()),
        }
    }

    /// Translates `lines` as if they stood between a `begin` and an `end`.
    pub(super) fn block(&mut self, context: Context, lines: &[Line]) -> Outcome {
        self.begin(context);
        lines.iter().try_for_each(|line| self.line(context, line))?;
        self.end(context)
    }

    /// The settings as they stand after the lines so far.
    pub(super) fn settings(&self) -> Settings {
        let mut settings = self.draft.settings().clone();
        settings.background.path = self.draft.folders();
        self.text.finish(&mut settings);
        self.images.finish(&mut settings);
        self.menus.finish(&mut settings);
        settings
    }

    /// Goes on from the theme to the user's flags. A command among them overrides the theme's
    /// session of GNU screen.
    pub(super) fn begin_flags(&mut self, has_command: bool) -> Outcome {
        self.draft.begin_flags();
        self.actions = Actions::default();
        if has_command { self.draft.put("shell.screen", "") } else { Ok(()) }
    }

    /// Returns what the flags have changed in `themed`, and the choices that are no settings.
    pub(super) fn end_flags(self, themed: &Settings) -> Result<(Changes, Start), Error> {
        let flagged = self.settings();
        let mut changes = Changes::between(themed, &flagged);
        changes.include(self.draft.flagged_keys(), &flagged)?;
        Ok((changes, self.start))
    }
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
