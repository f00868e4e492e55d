//! The contexts `imageclasses` and `image`.

use std::collections::BTreeMap;

use toml_edit::Value;

use super::{Draft, Purpose, needless, unknown};
use crate::notes::{Note, Outcome};
use crate::values::{self, color, number};
use crate::words::Line;
use rushlight_config::look::{Bevel, Part, PartState, PictureGeometry, Sides, Skin, Tone};
use rushlight_config::{MAX_LIST_ITEMS, MAX_SIDE, Settings, expand_home, names};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    Background,
    Of(Part),
    Unused,
}

const CLASSES: [(&str, Class); 15] = [
    ("background", Class::Background),
    ("trough", Class::Of(Part::Trough)),
    ("anchor", Class::Of(Part::Thumb)),
    ("thumb", Class::Of(Part::Grip)),
    ("up_arrow", Class::Of(Part::UpArrow)),
    ("down_arrow", Class::Of(Part::DownArrow)),
    ("menu", Class::Of(Part::Menu)),
    ("menuitem", Class::Of(Part::MenuItem)),
    ("submenu", Class::Of(Part::Submenu)),
    ("button", Class::Of(Part::Button)),
    ("button_bar", Class::Of(Part::ButtonBar)),
    ("left_arrow", Class::Unused),
    ("right_arrow", Class::Unused),
    ("grab_bar", Class::Unused),
    ("dialog_box", Class::Unused),
];
const STATES: [(&str, PartState); 4] = [
    ("normal", PartState::Normal),
    ("selected", PartState::Hover),
    ("clicked", PartState::Pressed),
    ("disabled", PartState::Unfocused),
];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mode {
    #[default]
    Solid,
    Image,
    Trans,
}

/// The modes by name. `viewport` and `auto` differ from `image` only under X11.
const MODES: [(&str, Mode); 5] = [
    ("solid", Mode::Solid),
    ("image", Mode::Image),
    ("viewport", Mode::Image),
    ("auto", Mode::Image),
    ("trans", Mode::Trans),
];

#[derive(Default)]
struct ClassImages {
    mode: Mode,
    states: BTreeMap<PartState, Skin>,
    /// Flags have changed only the colours of the user's own background.
    is_only_tone: bool,
}

#[derive(Default)]
pub(super) struct Images {
    classes: BTreeMap<Class, ClassImages>,
    current: Option<(Class, PartState)>,
}

impl Images {
    pub(super) fn begin(&mut self) {
        self.current = None;
    }

    pub(super) fn line(&mut self, line: &Line, draft: &mut Draft) -> Outcome {
        if line.keyword == "type" {
            self.current = None;
            self.current = Some((one_of(&CLASSES, "image type", &line.rest)?, PartState::Normal));
            return Ok(());
        }
        let (class, state) =
            self.current.ok_or_else(|| Note::expected("`type` first", &line.keyword))?;
        if class == Class::Unused {
            return needless(line, "nothing here has that image type");
        }
        let is_background_flag = draft.is_for(Purpose::Flags) && class == Class::Background;
        if is_background_flag {
            self.note_background_flag(line, draft);
        }
        let old = self.classes.get(&class).and_then(|images| images.states.get(&state));
        let mut skin =
            old.cloned().unwrap_or(Skin { geometry: PictureGeometry::TILED, ..Skin::default() });
        match (line.keyword.as_str(), &line.words()[..]) {
            ("state", _) => {
                self.current = Some((class, one_of(&STATES, "state", &line.rest)?));
                return Ok(());
            }
            ("mode", [mode, ..]) => {
                self.classes.entry(class).or_default().mode = one_of(&MODES, "mode", mode)?;
                return Ok(());
            }
            ("file", _) => {
                let (name, geometry) = PictureGeometry::split_name(&line.rest);
                skin.picture = draft.find_picture(name)?;
                let usual = if is_background_flag { PictureGeometry::TILED } else { skin.geometry };
                skin.geometry = geometry.unwrap_or(usual);
                if class == Class::Background {
                    keep_choices(line, draft)?;
                }
            }
            ("geom", _) => {
                skin.geometry =
                    line.rest.parse().map_err(|()| Note::expected("a geometry", &line.rest))?
            }
            ("color", [text, behind]) => {
                skin.text = Some(color(text)?);
                skin.color = Some(color(behind)?);
            }
            ("cmod" | "colormod", [channel, levels @ ..]) => {
                skin.tone.levels[values::channel(channel)?] = values::levels(levels)?
            }
            ("shade", _) => skin.tone.levels[0].0[0] = values::brightness_under(&line.rest)?,
            ("tint", _) => skin.tone.tint = Some(values::tint(&line.rest)?),
            ("border", words) => skin.border = sides(words)?,
            ("padding", words) => skin.padding = sides(words)?,
            ("bevel", [direction, widths @ ..]) => {
                let sunken = one_of(&[("up", false), ("down", true)], "bevel", direction)?;
                skin.bevel = Some(Bevel { sunken, widths: sides(widths)? });
            }
            ("mode" | "color" | "cmod" | "colormod" | "bevel", _) => {
                let what = format!("other values for `{}`", line.keyword);
                return Err(Note::expected(&what, &line.rest));
            }
            _ => return unknown(line, "type mode state color file geom cmod border bevel padding"),
        }
        self.classes.entry(class).or_default().states.insert(state, skin);
        Ok(())
    }

    fn note_background_flag(&mut self, line: &Line, draft: &mut Draft) {
        let own = Skin { tone: draft.settings().background.tone(), ..Skin::default() };
        let images = self.classes.entry(Class::Background).or_insert_with(|| ClassImages {
            states: [(PartState::Normal, own)].into(),
            is_only_tone: true,
            ..ClassImages::default()
        });
        images.is_only_tone &= !matches!(line.keyword.as_str(), "mode" | "file" | "geom");
        let channel = line.words.first().and_then(|name| values::channel(name).ok());
        let names = match line.keyword.as_str() {
            "mode" => vec!["see_through"],
            "file" => vec!["picture", "geometry"],
            "tint" => vec!["tint"],
            "shade" => vec![Tone::KEYS[0]],
            "cmod" | "colormod" => Vec::from_iter(channel.map(|channel| Tone::KEYS[channel])),
            _ => Vec::new(),
        };
        for name in names {
            draft.mark_written(&format!("background.{name}"));
        }
    }

    pub(super) fn finish(&self, settings: &mut Settings) {
        for (class, ClassImages { mode, states, is_only_tone }) in &self.classes {
            match *class {
                Class::Background => {
                    let skin = states.get(&PartState::Normal);
                    let background = &mut settings.background;
                    let Skin { picture, geometry, tone, .. } = skin.cloned().unwrap_or_default();
                    if !is_only_tone {
                        background.picture =
                            if *mode == Mode::Solid { String::new() } else { picture };
                        background.geometry = Some(geometry);
                        background.see_through = *mode == Mode::Trans;
                    }
                    background.tint = tone.tint;
                    let [all, red, green, blue] = tone.levels;
                    background.levels = all;
                    background.red_levels = red;
                    background.green_levels = green;
                    background.blue_levels = blue;
                }
                Class::Of(part) => {
                    for (_, state) in STATES {
                        match states.get(&state).and_then(|it| in_mode(it.clone(), *mode, state)) {
                            Some(skin) => settings.skins.insert(part, state, skin),
                            None => settings.skins.remove(part, state),
                        }
                    }
                }
                Class::Unused => {}
            }
        }
    }
}

/// Adapts a skin to its image's mode. Returns `None` if the state has nothing of its own to show.
fn in_mode(skin: Skin, mode: Mode, state: PartState) -> Option<Skin> {
    let bare =
        Skin { picture: String::new(), geometry: PictureGeometry::default(), ..skin.clone() };
    match mode {
        Mode::Trans => Some(Skin { color: None, ..bare }),
        Mode::Image if !skin.picture.is_empty() => Some(skin),
        Mode::Image if state != PartState::Normal => None,
        Mode::Image | Mode::Solid => {
            let bevel =
                skin.bevel.or(Some(Bevel { sunken: state == PartState::Pressed, widths: [2; 4] }));
            skin.color.is_some().then_some(Skin { bevel, ..bare })
        }
    }
}

fn one_of<T: Copy>(table: &[(&str, T)], what: &str, name: &str) -> Outcome<T> {
    let found = table.iter().find(|(known, _)| names::same(known, name));
    let known = || table.iter().map(|(known, _)| *known);
    let advice = || format!("expected {}", known().collect::<Vec<_>>().join(", "));
    Ok(found.ok_or_else(|| names::unknown(what, name, known(), &advice()))?.1)
}

fn sides(words: &[&str]) -> Outcome<Sides> {
    let side =
        |word: &&str| Some(number(word).ok().filter(|&it| i64::from(it) <= MAX_SIDE)? as u16);
    let sides =
        words.iter().map(side).collect::<Option<Vec<_>>>().and_then(|it| it.try_into().ok());
    sides.ok_or_else(|| {
        Note::expected("pixels for the left, right, top and bottom", &words.join(" "))
    })
}

pub(super) fn classes(line: &Line, draft: &mut Draft) -> Outcome {
    match (line.keyword.as_str(), &line.words[..]) {
        ("path", _) => {
            let folders = line.rest.split(':').filter(|name| !name.is_empty());
            let folders = folders.map(|name| draft.resolve(name));
            let folders =
                folders.filter(|name| !draft.is_for(Purpose::Import) || expand_home(name).is_dir());
            let folders: Value = folders.collect();
            draft.put("background.path", folders)
        }
        ("anim", [seconds, names @ ..]) if !names.is_empty() => {
            let (found, missing) = partition_pictures(names, draft);
            let shown = slides(if found.is_empty() { names } else { &found }, draft)?;
            draft.put("background.interval", i64::from(number(seconds)?))?;
            draft.put("background.shuffle", false)?;
            draft.put("background.slides", shown)?;
            slides(&missing, draft).map(drop)
        }
        ("anim", _) => Err(Note::expected("seconds, and then pictures", &line.rest)),
        ("icon", _) => needless(line, "the desktop entry gives the icon"),
        ("cache", _) => needless(line, "pictures.memory is the limit"),
        _ => unknown(line, "path anim icon cache"),
    }
}

/// Splits the names of pictures into those that are found and those that are not.
fn partition_pictures(names: &[String], draft: &Draft) -> (Vec<String>, Vec<String>) {
    let exists = |name: &String| draft.find(PictureGeometry::split_name(name).0).is_some();
    names.iter().cloned().partition(exists)
}

fn slides(names: &[String], draft: &Draft) -> Outcome<Value> {
    let slide = |name: &String| {
        let (name, geometry) = PictureGeometry::split_name(name);
        let geometry = geometry.unwrap_or(PictureGeometry::TILED);
        Ok(format!("{}@{geometry}", draft.find_picture(name)?))
    };
    names.iter().take(MAX_LIST_ITEMS).map(slide).collect()
}

/// On import, turns a background that `%random` chose into shuffled slides, so that it stays
/// random. A picture given by a flag replaces the theme's slides.
fn keep_choices(line: &Line, draft: &mut Draft) -> Outcome {
    if draft.is_for(Purpose::Import)
        && line.choices.contains(&line.rest)
        && draft.settings().background.interval == 0
    {
        let (found, _) = partition_pictures(&line.choices, draft);
        draft.put("background.slides", slides(&found, draft)?)?;
        draft.put("background.shuffle", true)?;
    } else if draft.is_for(Purpose::Flags)
        && !draft.flagged_keys().iter().any(|key| key == "background.slides")
    {
        draft.settings_mut().background.slides.clear();
    }
    Ok(())
}
