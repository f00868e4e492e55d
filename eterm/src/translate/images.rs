//! The contexts `imageclasses` and `image`.

use std::collections::BTreeMap;

use toml_edit::Value;

use super::{Translator, needless, unknown};
use crate::notes::{Note, Outcome};
use crate::values::{self, color, number};
use crate::words::Line;
use rushlight_config::look::{Bevel, Part, PartState, PictureGeometry, Sides, Skin, Tone};
use rushlight_config::{MAX_LIST_ITEMS, MAX_SIDE};
use rushlight_config::{Settings, expand_home, names};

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
                    settings.skins.0.retain(|key, _| key.0 != part);
                    let skins = states.iter().filter_map(|(&state, skin)| {
                        Some(((part, state), in_mode(skin.clone(), *mode, state)?))
                    });
                    settings.skins.0.extend(skins);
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
            if skin.color.is_some() { Some(Skin { bevel, ..bare }) } else { None }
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

impl Translator {
    pub(super) fn image_classes(&mut self, line: &Line) -> Outcome {
        match (line.keyword.as_str(), &line.words[..]) {
            ("path", _) => {
                let absolute = |name: &str| match self.folder.join(name) {
                    _ if name.starts_with('~') => name.to_owned(),
                    path => path.components().collect::<std::path::PathBuf>().display().to_string(),
                };
                let folders = line.rest.split(':').filter(|name| !name.is_empty()).map(absolute);
                let folders = folders.filter(|name| !self.importing || expand_home(name).is_dir());
                let folders: Value = folders.collect();
                self.put("background.path", folders)
            }
            ("anim", [seconds, names @ ..]) if !names.is_empty() => {
                let (found, missing) = self.partition_pictures(names);
                let slides = self.slides(if found.is_empty() { names } else { &found })?;
                self.put("background.interval", i64::from(number(seconds)?))?;
                self.put("background.shuffle", false)?;
                self.put("background.slides", slides)?;
                self.slides(&missing).map(drop)
            }
            ("anim", _) => Err(Note::expected("seconds, and then pictures", &line.rest)),
            ("icon", _) => needless(line, "the desktop entry gives the icon"),
            ("cache", _) => needless(line, "pictures.memory is the limit"),
            _ => unknown(line, "path anim icon cache"),
        }
    }

    /// Splits the names of pictures into those that are found and those that are not.
    fn partition_pictures(&self, names: &[String]) -> (Vec<String>, Vec<String>) {
        let exists = |name: &String| self.find(PictureGeometry::split_name(name).0).is_some();
        names.iter().cloned().partition(exists)
    }

    fn slides(&self, names: &[String]) -> Outcome<Value> {
        let slide = |name: &String| {
            let (name, geometry) = PictureGeometry::split_name(name);
            Ok(format!(
                "{}@{}",
                self.find_picture(name)?,
                geometry.unwrap_or(PictureGeometry::TILED)
            ))
        };
        names.iter().take(MAX_LIST_ITEMS).map(slide).collect()
    }

    pub(super) fn image(&mut self, line: &Line) -> Outcome {
        if line.keyword == "type" {
            self.images.current = None;
            self.images.current =
                Some((one_of(&CLASSES, "image type", &line.rest)?, PartState::Normal));
            return Ok(());
        }
        let (class, state) =
            self.images.current.ok_or_else(|| Note::expected("`type` first", &line.keyword))?;
        if class == Class::Unused {
            return needless(line, "nothing here has that image type");
        }
        if self.from_user && class == Class::Background {
            self.note_background_flag(line);
        }
        let old = self.images.classes.get(&class).and_then(|images| images.states.get(&state));
        let mut skin =
            old.cloned().unwrap_or(Skin { geometry: PictureGeometry::TILED, ..Skin::default() });
        match (line.keyword.as_str(), &line.words()[..]) {
            ("state", _) => {
                self.images.current = Some((class, one_of(&STATES, "state", &line.rest)?));
                return Ok(());
            }
            ("mode", [mode, ..]) => {
                self.images.classes.entry(class).or_default().mode = one_of(&MODES, "mode", mode)?;
                return Ok(());
            }
            ("file", _) => {
                let (name, geometry) = PictureGeometry::split_name(&line.rest);
                skin.picture = self.find_picture(name)?;
                skin.geometry =
                    geometry.unwrap_or(if self.from_user && class == Class::Background {
                        PictureGeometry::TILED
                    } else {
                        skin.geometry
                    });
                if class == Class::Background {
                    self.keep_choices(line)?;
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
                return Err(Note::expected(
                    &format!("other values for `{}`", line.keyword),
                    &line.rest,
                ));
            }
            _ => return unknown(line, "type mode state color file geom cmod border bevel padding"),
        }
        self.images.classes.entry(class).or_default().states.insert(state, skin);
        Ok(())
    }

    fn note_background_flag(&mut self, line: &Line) {
        let own = Skin { tone: self.settings.background.tone(), ..Skin::default() };
        let images = self.images.classes.entry(Class::Background).or_insert_with(|| ClassImages {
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
            self.mark_written(&[&format!("background.{name}")]);
        }
    }

    /// On import, turns a background that `%random` chose into shuffled slides, so that it stays
    /// random. A picture given by a flag replaces the theme's slides.
    fn keep_choices(&mut self, line: &Line) -> Outcome {
        if self.importing
            && line.choices.contains(&line.rest)
            && self.settings.background.interval == 0
        {
            let (found, _) = self.partition_pictures(&line.choices);
            self.put("background.slides", self.slides(&found)?)?;
            self.put("background.shuffle", true)?;
        } else if self.from_user && !self.written_keys.iter().any(|key| key == "background.slides")
        {
            self.settings.background.slides.clear();
        }
        Ok(())
    }
}
