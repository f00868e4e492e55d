//! Showing and editing one setting, by its kind.

use rushlight_base::tr;
use rushlight_config::{Kind, SettingInfo, Settings};

use super::entry::title;
use crate::ui::dialogs::{Control, Item, Prompt};
use crate::ui::effect::{Effect, SettingsRequest};
use crate::ui::view::View;
use crate::ui::widget::{Command, Commands, SettingsCommand};

pub const FONT_KEY: &str = "font.family";

pub fn item(info: &SettingInfo, label: String, settings: &Settings) -> Item {
    let value = settings.get(info.key).unwrap_or_default();
    let (control, hint) = match info.kind {
        Kind::Bool => (Control::Switch(value == "true"), ""),
        Kind::Integer(_) | Kind::Number(_) | Kind::Choice(_) => (Control::Arrows, value.as_str()),
        Kind::Color if let Ok(color) = value.parse() => {
            (Control::Swatches(vec![color]), value.as_str())
        }
        _ if value.is_empty() || value == "[]" => (Control::None, tr!("not set")),
        _ => (Control::None, value.as_str()),
    };
    Item { control, ..Item::new(label, hint) }
}

pub fn edit(info: &'static SettingInfo, view: &View, out: &mut Commands) {
    let value = view.settings().get(info.key).unwrap_or_default();
    match (info.key, &info.kind) {
        (FONT_KEY, _) => out.effect(Effect::Settings(SettingsRequest::ListFonts)),
        ("colors.scheme" | "colors.light_scheme", _) => {
            out.effect(Effect::Settings(SettingsRequest::ListSchemes(info.key)))
        }
        (_, Kind::Bool) => step(info, if value == "true" { -1 } else { 1 }, view, out),
        (_, Kind::Choice(_)) => step(info, 1, view, out),
        (_, Kind::List { .. }) if value == "[]" => ask(info.key, String::new(), out),
        _ => ask(info.key, value, out),
    }
}

/// Asks again, with the same text, until the value is allowed.
fn ask(key: &'static str, text: String, out: &mut Commands) {
    out.open(Prompt::new(title(key), text, move |text, view, out| {
        out.push(Command::Withdraw(""));
        if !change_setting(key, &text, view, out) {
            ask(key, text, out);
        }
    }));
}

/// Applies and saves the value. If it is not allowed, this warns and returns false.
pub fn change_setting(key: &'static str, value: &str, view: &View, out: &mut Commands) -> bool {
    if let Err(error) = view.settings().clone().set(key, value) {
        out.warn(error.to_string());
        return false;
    }
    out.settings(SettingsCommand::Change(key, value.into()));
    true
}

/// To the next value down (-1) or up (1), for the kinds that have an order.
pub fn step(info: &SettingInfo, direction: i8, view: &View, out: &mut Commands) {
    let value = view.settings().get(info.key).unwrap_or_default();
    if let Some(next) = neighbour(&info.kind, &value, direction) {
        change(info, &next, view, out);
    }
}

pub fn reset(info: &SettingInfo, view: &View, out: &mut Commands) {
    change(info, &Settings::default().get(info.key).unwrap_or_default(), view, out);
}

fn change(info: &SettingInfo, value: &str, view: &View, out: &mut Commands) {
    if view.settings().get(info.key).as_deref() != Some(value) {
        change_setting(info.key, value, view, out);
    }
}

fn neighbour(kind: &Kind, value: &str, direction: i8) -> Option<String> {
    Some(match kind {
        Kind::Bool => (direction > 0).to_string(),
        Kind::Choice(choices) => {
            let at = choices.iter().position(|&choice| choice == value)?;
            choices[(at + choices.len()).checked_add_signed(direction.into())? % choices.len()]
                .into()
        }
        Kind::Integer(range) => {
            // Large numbers change in their second digit, by the same steps up as down.
            let value = value.parse::<i64>().ok()?;
            let direction = i64::from(direction);
            let step = 10_i64.pow((value + direction.min(0)).max(10).ilog10() - 1);
            (value + direction * step).clamp(*range.start(), *range.end()).to_string()
        }
        Kind::Number(range) => {
            let step = if *range.end() > 10.0 { 1.0 } else { 0.25 };
            let next = value.parse::<f64>().ok()? + f64::from(direction) * step;
            format!("{:?}", next.clamp(*range.start(), *range.end()) as f32)
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_suit_the_size_of_the_value_and_stay_in_range() {
        let lines = Kind::Integer(0..=20_000);
        let size = Kind::Number(2.0..=400.0);
        for (kind, value, down, up) in [
            (&lines, "0", "0", "1"),
            (&lines, "10000", "9900", "11000"),
            (&lines, "20000", "19000", "20000"),
            (&size, "2.1", "2.0", "3.1"),
            (&Kind::Number(0.25..=8.0), "1.0", "0.75", "1.25"),
            (&Kind::Choice(&["0", "90", "180"]), "0", "180", "90"),
        ] {
            assert_eq!(
                [-1, 1].map(|direction| neighbour(kind, value, direction).unwrap()),
                [down, up]
            );
        }
    }
}
