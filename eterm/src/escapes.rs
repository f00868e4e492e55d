//! Eterm's escapes that reach beyond one terminal's screen.

use std::path::Path;

use super::fonts::Font;
use super::notes::{Note, Outcome};
use super::values;
use rushlight_config::look::{Levels, PictureGeometry, Tone};
use rushlight_config::{Error, Settings, find_file};

/// The longest escape that is accepted, which is as much as Eterm keeps.
const MAX_ESCAPE_BYTES: usize = 511;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A key, a menu or a button.
    User,
    Stream,
}

/// What an escape asks for.
#[derive(Clone, Debug, PartialEq)]
pub enum Order {
    /// Keys, with their values as `--set` takes them.
    Set(Vec<(String, String)>),
    /// Switches to the font in this slot, or with `None` to the configured font.
    FontSlot(Option<u8>),
    FontStep(i8),
    Font(String),
    Highlight(String),
    Title(String),
    Attention,
    Nothing,
}

/// The switches, by the escapes that set or toggle them. `true` means that ours is the opposite.
const SWITCHES: [(&str, &str, bool); 18] = [
    ("6;0", "background.see_through", false),
    ("6;11", "scrollbar.left", true),
    ("6;12", "scrollbar.floating", false),
    ("6;13", "scrollbar.popup", false),
    ("6;14", "button_bar.show", false),
    ("6;20", "bell.visual", false),
    ("6;21", "bell.urgent", false),
    ("6;22", "mouse.separator_joins_words", true),
    ("6;23", "mouse.whole_line", false),
    ("6;24", "background.across_panes", false),
    ("6;25", "mouse.trailing_spaces", false),
    ("6;26", "terminal.report_keysyms", false),
    ("6;27", "terminal.no_input", false),
    ("6;28", "bell.urgent", false),
    ("?;30", "history.scrollbar", false),
    ("?;35", "terminal.shift_keys", false),
    ("?;1010", "history.jump_on_output", false),
    ("?;1012", "history.jump_on_key", false),
];
/// The escapes that only the user may send, because they change what keys do, or the window beyond
/// one pane.
const USER_ONLY: [&str; 6] = ["5", "6;14", "6;26", "6;27", "6;50", "?;35"];

/// Works out what an escape asks for. `text` is the body of an OSC, or `?;MODE[;STATE]` for a
/// private mode, or `n;REQUEST` for a status request. Pictures are also looked for in `directory`.
pub fn translate_escape(
    text: &str,
    origin: Origin,
    settings: &Settings,
    directory: Option<&Path>,
) -> Result<Order, Error> {
    let fields: Vec<&str> = text.split(';').collect();
    let is = |escape: &str| fields.starts_with(&escape.split(';').collect::<Vec<_>>());
    let security = &settings.security;
    let resizes = is("50") && !security.control_window && !security.trust_output;
    // A font's name may be a path, and fonts are not read in a process of their own.
    let names_font =
        is("50") && fields.get(1).is_some_and(|it| !it.is_empty() && !it.starts_with('#'));
    let refused =
        origin == Origin::Stream && (USER_ONLY.into_iter().any(is) || resizes || names_font);
    if refused || text.len() > MAX_ESCAPE_BYTES || text.contains(char::is_control) {
        return Ok(Order::Nothing);
    }
    let order = match SWITCHES.into_iter().find(|(escape, ..)| is(escape)) {
        Some((_, key, opposite)) => match fields.get(2).filter(|state| !state.is_empty()) {
            Some(state) => values::switch(state).map(|on| set(key, on != opposite)),
            None => Ok(set(key, settings.get(key).as_deref() == Some("false"))),
        },
        None => other(&fields, origin, settings, directory),
    };
    order.map_err(|note| note.message)
}

fn set(key: &str, value: impl ToString) -> Order {
    Order::Set(vec![(key.into(), value.to_string())])
}

fn other(
    fields: &[&str],
    origin: Origin,
    settings: &Settings,
    directory: Option<&Path>,
) -> Outcome<Order> {
    let background = &settings.background;
    // The class comes before the last fields, and only the background's can be changed.
    let own: Vec<&str> = fields.iter().copied().filter(|&it| it != "background").collect();
    Ok(match (fields, &own[..]) {
        (["20", name, geometries @ ..], _) => {
            picture(name, geometries, origin, settings, directory)?
        }
        (["6", "72", text @ ..], _) => Order::Highlight(text.first().copied().unwrap_or("").into()),
        (_, ["6", "1", channel, change @ ..]) if let Ok(channel) = values::channel(channel) => {
            let mut levels = background.tone().levels[channel];
            let named =
                |name: &str| ["brightness", "contrast", "gamma"].iter().position(|it| *it == name);
            match change {
                ["clear", ..] => levels = Levels::NEUTRAL,
                [name, level, ..] if let Some(index) = named(name) => {
                    levels.0[index] = values::percent_of_level(level)?
                }
                _ => {
                    return Err(Note::expected("brightness, contrast or gamma", &change.join(";")));
                }
            }
            set(&format!("background.{}", Tone::KEYS[channel]), levels)
        }
        (_, ["6", "2", "shade", percent] | ["6", "2", "shade", percent, ""]) => {
            let [_, contrast, gamma] = background.levels.0;
            set("background.levels", Levels([values::brightness_under(percent)?, contrast, gamma]))
        }
        (_, ["6", "2", "tint", color] | ["6", "2", "tint", color, ""]) => {
            set("background.tint", values::tint(color)?)
        }
        (["6", "10", given @ ..], _) => {
            let field = |index| given.get(index).copied().filter(|it: &&str| !it.is_empty());
            let style = field(0).map(|style| ("scrollbar.style".into(), style.into()));
            let width = field(1).map(values::scrollbar_width).transpose()?;
            let width = width.map(|width| ("scrollbar.width".into(), width.to_string()));
            Order::Set(style.into_iter().chain(width).collect())
        }
        (["6", "50", ..], _) => return Err(Note::fault("The compositor decides where windows go")),
        (["6", "51", opacity, ..], _) => set("background.opacity", values::opacity(opacity)?),
        (["5", ..], _) => Order::Attention,
        (["50", name, ..], _) => font(name)?,
        (["n", "8"], _) => Order::Title(format!("Rushlight {}", env!("CARGO_PKG_VERSION"))),
        (["n", "9"], _) => Order::Title(match background.picture.rsplit('/').next() {
            _ if background.see_through => format!("See-through, levels {}", background.levels),
            None | Some("") => "No picture".into(),
            Some(name) => format!("{name}, levels {}", background.levels),
        }),
        _ => Order::Nothing,
    })
}

/// Translates the escape that sets the background picture. A name from the user has to be an
/// existing regular file, so that no URL is fetched. A name from output is passed on as it is,
/// since even looking for it could wake a mount or wait for one.
fn picture(
    name: &str,
    geometries: &[&str],
    origin: Origin,
    settings: &Settings,
    directory: Option<&Path>,
) -> Outcome<Order> {
    let (name, own) = PictureGeometry::split_name(name);
    let changes: Vec<_> = geometries.iter().filter(|text| !text.is_empty()).collect();
    let old = if name.is_empty() { settings.background.geometry } else { None };
    let usual =
        if changes.is_empty() { PictureGeometry::TILED } else { PictureGeometry::default() };
    let geometry = changes.iter().try_fold(own.or(old).unwrap_or(usual), |geometry, text| {
        geometry.changed_by(text).ok_or_else(|| Note::expected("a geometry", text))
    })?;
    let mut pairs = vec![("background.geometry", geometry.to_string())];
    if !name.is_empty() || (changes.is_empty() && own.is_none()) {
        let mut folders = settings.background.path.clone();
        folders.extend(directory.map(|it| it.to_string_lossy().into_owned()));
        let path = if name.is_empty() || origin == Origin::Stream {
            name.to_owned()
        } else {
            let missing = || Note::expected("a picture on background.path", name);
            find_file(name, &folders).ok_or_else(missing)?.to_string_lossy().into_owned()
        };
        pairs.extend([
            ("background.picture", toml_edit::Value::from(path).to_string()),
            ("background.slides", "[]".into()),
            ("background.see_through", "false".into()),
        ]);
    }
    Ok(Order::Set(pairs.into_iter().map(|(key, value)| (key.into(), value)).collect()))
}

fn font(name: &str) -> Outcome<Order> {
    let number =
        |text: &str| text.parse::<i8>().map_err(|_| Note::expected("a font's number", name));
    Ok(match name.strip_prefix('#') {
        None if !name.is_empty() => Order::Font(Font::named(name).slot()),
        None | Some("") => Order::FontSlot(None),
        Some("+") => Order::FontStep(1),
        Some("-") => Order::FontStep(-1),
        Some(steps) if steps.starts_with(['+', '-']) => Order::FontStep(number(steps)?),
        Some(slot) => Order::FontSlot(Some(number(slot)?.unsigned_abs())),
    })
}
