//! What a line typed in command mode can mean: one of Terminology's commands, or an action.

use rushlight_base::language::translate;
use rushlight_base::tr;
use rushlight_config::{Action, Bindings, expand_home};

use crate::session::{Location, PaneCommand};
use crate::term::Dimensions;
use crate::ui::dialogs::Item;
use crate::ui::look::font::FontChange;
use crate::ui::text::fuzzy::{Match, best_first, matches};
use crate::ui::view::View;
use crate::ui::widget::{Command, Commands};

/// `g0` to `g8`.
const GRIDS: [(usize, usize); 9] = [
    (80, 24),
    (80, 40),
    (80, 60),
    (80, 80),
    (120, 24),
    (120, 40),
    (120, 60),
    (120, 80),
    (120, 120),
];
const FONT_STEP: f32 = 1.4;
/// Those of Terminology's commands that can be listed.
const SHORT_COMMANDS: &str = "f f+ f- fb g0 g1 g2 g3 g4 g5 g6 g7 g8";

#[derive(Clone, Debug, PartialEq)]
pub enum Meaning {
    Perform(Action),
    Type(char),
    /// The action's argument has yet to be typed.
    Unfinished,
    /// A run of `+` and `-`.
    StepFont(String),
    Grid(usize, usize),
    Search(String),
    /// A path or URL, or nothing.
    Background(String),
    /// The suggestion's description says why.
    Refused,
}

#[derive(Clone)]
pub struct Suggestion {
    item: Item,
    description: String,
    /// What Tab makes of the line.
    line: String,
    meaning: Meaning,
}

impl Suggestion {
    pub fn new(line: &str, hint: &str, description: impl Into<String>, meaning: Meaning) -> Self {
        let item = Item::new(line, hint);
        Self { item, description: description.into(), line: line.into(), meaning }
    }

    fn of_action(line: &str, action: Action, keys: &Bindings) -> Self {
        let item = Item::of_action(line, &action, keys);
        let description = translate(action.description());
        Self { item, ..Self::new(line, "", description, Meaning::Perform(action)) }
    }

    fn offering(action: Action, keys: &Bindings) -> Self {
        let Some(argument) = action.argument_label() else {
            return Self::of_action(action.name(), action, keys);
        };
        let line = format!("{}:", action.name());
        let item = Item::new(line.clone() + &argument.to_uppercase(), "");
        Self { item, ..Self::new(&line, "", translate(action.description()), Meaning::Unfinished) }
    }

    pub fn item(&self) -> &Item {
        &self.item
    }

    pub fn description(&self) -> &str {
        &self.description
    }

    pub fn line(&self) -> &str {
        &self.line
    }

    pub fn is_finished(&self) -> bool {
        self.meaning != Meaning::Unfinished
    }

    pub fn run(self, view: &View, out: &mut Commands) {
        match self.meaning {
            Meaning::Perform(action) => out.perform(action),
            Meaning::Type(character) => out.push(Command::Commit(character.into())),
            Meaning::StepFont(signs) => {
                let step = |size: f32, sign| match sign {
                    '+' => (size * FONT_STEP + 1.0).trunc(),
                    _ => ((size - 1.0) / FONT_STEP).trunc(),
                };
                out.font(FontChange::Size(signs.chars().fold(view.font_size(), step)));
            }
            Meaning::Grid(..) if !view.capabilities().windows || view.is_fullscreen() => {
                out.notify(tr!("The terminal fills the screen, so its size cannot change"))
            }
            Meaning::Grid(columns, rows) => {
                out.push(Command::ResizeWindow(view.layout().size_for_grid(columns, rows)))
            }
            Meaning::Search(text) => out.perform(Action::Find(text)),
            Meaning::Background(source) => {
                let Some(pane) = view.session().focused() else { return };
                let location = (!source.is_empty())
                    .then(|| Location::new(expand_home(&source).as_os_str(), || pane.directory()));
                out.pane(pane.id(), PaneCommand::SetBackground(location));
            }
            Meaning::Unfinished | Meaning::Refused => out.notify(self.description),
        }
    }
}

/// The likeliest first.
pub fn suggest(line: &str, keys: &Bindings) -> Vec<Suggestion> {
    let line = line.trim_start();
    if let Some(only) = with_argument(line, keys)
        .or_else(|| ["/", "search "].iter().find_map(|mark| search(line, mark)))
    {
        return vec![only];
    }
    let actions = Action::all().into_iter().map(|action| {
        let rank = matches(line, action.name(), translate(action.description()));
        (rank, Suggestion::offering(action, keys))
    });
    let typed = line.trim_end();
    let longer = SHORT_COMMANDS.split(' ').filter(|it| it.starts_with(typed) && *it != typed);
    let longer = longer.filter_map(|it| short_command(it, keys)).map(|it| (Some(Match::Start), it));
    // `split` is the start of a name before it is a search for `plit`, and `big` is no picture.
    let is_path = typed.len() == 1 || typed.contains(['/', '.']);
    let background = typed.starts_with(['b', 'B']).then(|| {
        let rank = if is_path { Match::Whole } else { Match::Description };
        let source = typed[1..].trim_start();
        let description = match source {
            "" => tr!("Take this pane's background picture away"),
            _ => tr!("Show this picture or video behind the pane's text, until exit"),
        };
        let meaning = Meaning::Background(source.into());
        (Some(rank), Suggestion::new(typed, "background", description, meaning))
    });
    let exact = short_command(typed, keys).map(|it| (Some(Match::Whole), it));
    let search = search(line, "s").map(|it| (Some(Match::Initials), it));
    best_first(exact.into_iter().chain(actions).chain(longer).chain(search).chain(background))
}

/// The same for the palette, which has only actions, and names them in plain words.
pub fn suggest_actions(line: &str, view: &View) -> Vec<Suggestion> {
    let keys = &view.settings().keys;
    let line = line.trim_start();
    // Here a space parts the words that are sought, and only a colon begins an argument.
    if line.contains(':') {
        return Vec::from_iter(with_argument(line, keys));
    }
    let is_offered = |it: &Action| *it != Action::CommandPalette && view.display_allows(it);
    best_first(Action::all().into_iter().filter(is_offered).map(|action| {
        let mut label = translate(&plain_name(&action)).to_owned();
        let description = translate(action.description());
        let rank = matches(line, &label, description).or_else(|| matches(line, action.name(), ""));
        label.extend(action.argument_label().map(|_| '…'));
        let mut suggestion = Suggestion::offering(action, keys);
        suggestion.item.label = label;
        (rank, suggestion)
    }))
}

/// The action's name in English words.
pub fn plain_name(action: &Action) -> String {
    let mut name = action.name().replace('-', " ");
    name[..1].make_ascii_uppercase();
    name
}

/// `tab:3` or `tab 3`.
fn with_argument(line: &str, keys: &Bindings) -> Option<Suggestion> {
    let (name, argument) = line.split_once([':', ' '])?;
    let is_named = |action: &Action| action.name().eq_ignore_ascii_case(name);
    let action =
        Action::all().into_iter().find(is_named).filter(|it| it.argument_label().is_some())?;
    match format!("{name}:{argument}").parse() {
        _ if argument.is_empty() => Some(Suggestion::offering(action, keys)),
        Ok(action) => Some(Suggestion::of_action(line, action, keys)),
        // `tab sw` is on its way to another name.
        Err(_) if !line.contains(':') => None,
        Err(error) => Some(Suggestion::new(line, "", error.to_string(), Meaning::Refused)),
    }
}

fn search(line: &str, mark: &str) -> Option<Suggestion> {
    let text = line.strip_prefix(mark)?;
    let description = tr!("Search the history for “{text}”", text);
    Some(Suggestion::new(line, "search", description, Meaning::Search(text.into())))
}

fn short_command(line: &str, keys: &Bindings) -> Option<Suggestion> {
    if let Some(rest) = line.strip_prefix(['f', 'F']) {
        return match rest {
            "" => Some(Suggestion::of_action(line, Action::FontReset, keys)),
            "b" | "B" => Some(Suggestion::of_action(line, Action::FontBig, keys)),
            _ => rest.trim_matches(['+', '-']).is_empty().then(|| {
                let hint =
                    if rest.starts_with('+') { tr!("larger text") } else { tr!("smaller text") };
                let description = tr!("Change the text size by about 40% for each sign");
                Suggestion::new(line, hint, description, Meaning::StepFont(rest.into()))
            }),
        };
    }
    let rest =
        line.strip_prefix(['g', 'G']).filter(|it| it.starts_with(|c: char| c.is_ascii_digit()))?;
    Some(match grid(rest) {
        Some((columns, rows)) => {
            let description =
                tr!("Resize the window to {columns} columns and {rows} rows", columns, rows);
            let hint = format!("{columns}x{rows}");
            Suggestion::new(line, &hint, description, Meaning::Grid(columns, rows))
        }
        None => {
            let advice =
                tr!("Expected g0 to g8, or g1x1 to g{most}x{most}", most = Dimensions::MAX_CELLS);
            Suggestion::new(line, "", advice, Meaning::Refused)
        }
    })
}

fn grid(text: &str) -> Option<(usize, usize)> {
    let cells =
        |text: &str| text.parse().ok().filter(|cells| (1..=Dimensions::MAX_CELLS).contains(cells));
    match text.split_once(['x', 'X']) {
        Some((columns, rows)) => cells(columns).zip(cells(rows)),
        None => GRIDS.get(text.parse::<usize>().ok()?).copied(),
    }
}
