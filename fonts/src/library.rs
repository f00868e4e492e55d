//! Finds the main faces and the fallbacks, and opens each when it is first needed.

use std::ops::Range;
use std::path::{Path, PathBuf};

use foldhash::HashMap;
use harfrust::Feature;

use crate::face::{Face, Request, Source};
use crate::fontconfig::{self, Pattern, split_name};
use crate::image::Image;
use crate::metrics::{CellBox, CellMetrics};
use crate::{Antialias, FaceStyle, FontError, FontOptions, Subpixels};

pub const DEFAULT_FAMILY: &str = "monospace";
const GENERIC_FAMILIES: [&str; 6] =
    [DEFAULT_FAMILY, "mono", "sans-serif", "sans", "serif", "emoji"];
const FILE_ENDINGS: [&str; 11] =
    ["ttf", "otf", "ttc", "otc", "otb", "psf", "psfu", "pcf", "bdf", "gz", "woff2"];
/// Where a file is sought that is given by its name alone.
const FONT_FOLDERS: [&str; 4] = [
    "/usr/local/share/terminology/fonts",
    "/usr/share/terminology/fonts",
    "/usr/share/fonts/X11/misc",
    "/usr/share/consolefonts",
];
const REGULAR: FaceStyle = FaceStyle { bold: false, italic: false };

const MIN_PIXELS: f32 = 4.0;
const MAX_PIXELS: f32 = 512.0;
/// Past this many open faces, the fallbacks are closed and opened again as needed.
const MAX_OPEN_FACES: usize = 128;

/// Where the bold and italic faces come from.
enum Family {
    BuiltIn,
    Installed(String),
    File,
}

struct Fallback {
    source: Source,
    /// Fontconfig's description, which tells what characters the font lacks without opening it.
    description: Option<Pattern>,
}

/// Open faces, and `None` for those that failed to open.
struct Faces {
    open: HashMap<Source, Option<Face>>,
    pixels: f32,
    /// A file that was written to while it was open, and that the user has not been told of.
    changed: Option<PathBuf>,
}

impl Faces {
    fn get(&mut self, source: &Source) -> Option<&mut Face> {
        if let (Source::File { path, .. }, Some(Some(face))) = (source, self.open.get(source))
            && face.has_changed()
        {
            self.changed = Some(path.to_path_buf());
            self.open.remove(source);
        }
        self.open
            .entry(source.clone())
            .or_insert_with(|| Face::open(source, self.pixels).ok())
            .as_mut()
    }
}

pub struct Library {
    options: FontOptions,
    notice: Option<String>,
    family: Family,
    regular: Source,
    cell: CellMetrics,
    em: f32,
    /// Other than 1 only while text of another size is drawn.
    zoom: f32,
    features: Vec<Feature>,
    /// The order of subpixels that fontconfig asks for.
    wanted_subpixels: Option<Subpixels>,
    faces: Faces,
    main: [Option<Source>; FaceStyle::COUNT],
    fallbacks: [Option<Vec<Fallback>>; FaceStyle::COUNT],
}

impl Library {
    pub fn open(options: &FontOptions) -> Result<Self, FontError> {
        let pixels = allowed_pixels(options.pixels);
        let mut notices = Vec::new();
        let mut wanted_subpixels = None;
        let (family, regular, face) = match as_file(&options.family) {
            Some(source) => (Family::File, source.clone(), Face::open(&source, pixels)?),
            None => open_family(&options.family, pixels, &mut notices, &mut wanted_subpixels)?,
        };
        let styled = [("bold", &options.bold_family), ("italic", &options.italic_family)];
        let styled = styled.into_iter().filter(|(_, name)| !name.is_empty());
        for (role, name) in options.fallback.iter().map(|name| ("fallback", name)).chain(styled) {
            match named_fallback(name, REGULAR, pixels) {
                Some(found) => {
                    if let Err(error) = Face::open(&found.source, pixels) {
                        notices.push(error.to_string());
                    }
                }
                None => notices.push(format!("the {role} font \"{name}\" is not installed")),
            }
        }
        let mut features = Vec::new();
        for name in &options.features {
            match name.parse() {
                Ok(feature) => features.push(feature),
                Err(_) => notices.push(format!("\"{name}\" is not a font feature such as ss01")),
            }
        }
        let (cell, em) = face.measure(pixels);
        Ok(Self {
            zoom: 1.0,
            features,
            wanted_subpixels,
            options: options.clone(),
            notice: (!notices.is_empty()).then(|| notices.join("; ")),
            family,
            faces: Faces {
                open: HashMap::from_iter([(regular.clone(), Some(face))]),
                pixels,
                changed: None,
            },
            main: [Some(regular.clone()), None, None, None],
            regular,
            cell,
            em,
            fallbacks: Default::default(),
        })
    }

    pub fn notice(&self) -> Option<&str> {
        self.notice.as_deref()
    }

    pub fn file(&self) -> Option<&Path> {
        match &self.regular {
            Source::File { path, .. } => Some(path),
            Source::BuiltIn(_) => None,
        }
    }

    pub fn take_changed_file(&mut self) -> Option<PathBuf> {
        self.faces.changed.take()
    }

    pub fn set_antialias(&mut self, antialias: Antialias) {
        self.options.antialias = antialias;
    }

    fn subpixels(&self) -> Subpixels {
        match (self.options.antialias, self.wanted_subpixels) {
            (Antialias::Fixed(order), _) => order,
            (Antialias::Auto(_), Some(Subpixels::None)) => Subpixels::None,
            (Antialias::Auto(panel), wanted) => {
                panel.in_picture(panel.subpixels.or(wanted).unwrap_or(Subpixels::None))
            }
        }
    }

    pub fn cell(&self) -> CellMetrics {
        self.cell.adjusted(
            self.options.letter_spacing,
            self.options.line_spacing,
            self.options.baseline,
        )
    }

    pub fn cell_box(&self, cells: u8) -> CellBox {
        let cell = self.cell().zoomed(self.zoom);
        CellBox {
            cell,
            cells: cells.max(1).into(),
            line_height: self.cell.zoomed(self.zoom).height.min(cell.height),
            em: self.em * self.zoom,
        }
    }

    /// Runs `draw` with the font at another size. Returns `None` for a font of bitmaps.
    pub fn zoomed<T>(&mut self, zoom: f32, draw: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if let Some(Face::Bitmap(_)) = self.faces.get(&self.regular) {
            return None;
        }
        self.zoom =
            zoom.clamp(MIN_PIXELS.min(self.em) / self.em, MAX_PIXELS.max(self.em) / self.em);
        let drawn = draw(self);
        self.zoom = 1.0;
        Some(drawn)
    }

    /// Appends the ranges of the run that look different when shaped together.
    pub fn ligatures(&mut self, ascii_run: &str, style: FaceStyle, out: &mut Vec<Range<usize>>) {
        let source = self.main_source(style);
        if let Some(Face::Scalable(face)) = self.faces.get(&source) {
            face.ligatures(ascii_run, &self.features, out);
        }
    }

    pub fn set_pixels(&mut self, pixels: f32) {
        self.options.pixels = pixels;
        self.faces.pixels = allowed_pixels(pixels);
        // A bitmap family has other files, or other strikes, for other sizes.
        self.fallbacks = Default::default();
        self.faces.open.retain(|source, face| {
            *source == self.regular || !matches!(face, Some(Face::Bitmap(_)))
        });
        if matches!(self.faces.get(&self.regular), Some(Face::Bitmap(_)))
            && let Ok(reopened) = Self::open(&self.options)
        {
            *self = reopened;
        } else if let Some(face) = self.faces.get(&self.regular) {
            let (cell, em) = face.measure(allowed_pixels(pixels));
            self.cell = cell;
            self.em = em;
        }
    }

    /// Draws `text` with the main face for `style`, or else the regular one, if `accept` returns
    /// true for it.
    pub fn draw_main(
        &mut self,
        text: &str,
        style: FaceStyle,
        cells: u8,
        accept: impl Fn(&Face) -> bool,
    ) -> Option<Image> {
        let sources = [self.main_source(style), self.regular.clone()];
        let request =
            Request { features: &self.features, main: true, ..self.request(text, style, cells) };
        sources
            .iter()
            .find_map(|source| self.faces.get(source).filter(|face| accept(face))?.draw(&request))
    }

    /// Draws `text` with the first fallback that has all of `needed`. If `color` is given, it says
    /// whether that has to be a colour font or must not be one.
    pub fn draw_fallback(
        &mut self,
        text: &str,
        style: FaceStyle,
        cells: u8,
        needed: &[char],
        color: Option<bool>,
    ) -> Option<Image> {
        if self.faces.open.len() > MAX_OPEN_FACES {
            self.faces
                .open
                .retain(|source, _| self.main.iter().flatten().any(|main| main == source));
        }
        if self.fallbacks[style.index()].is_none() {
            self.fallbacks[style.index()] = Some(self.find_fallbacks(style));
        }
        let request = self.request(text, style, cells);
        let listed = |font: &Pattern| needed.iter().all(|&ch| font.covers(ch));
        self.fallbacks[style.index()].iter().flatten().find_map(|fallback| {
            if !fallback.description.as_ref().is_none_or(listed) {
                return None;
            }
            let face = self.faces.get(&fallback.source)?;
            let suits = color.is_none_or(|color| color == face.is_color())
                && needed.iter().all(|&ch| face.covers(ch));
            if suits { face.draw(&request) } else { None }
        })
    }

    /// How a fallback is to draw `text`.
    fn request<'a>(&self, text: &'a str, style: FaceStyle, cells: u8) -> Request<'a> {
        let cell_box = self.cell_box(cells);
        let hinting = self.options.hinting;
        let subpixels = self.subpixels();
        Request { text, style, cell_box, hinting, subpixels, features: &[], main: false }
    }

    fn main_source(&mut self, style: FaceStyle) -> Source {
        let families =
            [(style.italic, &self.options.italic_family), (style.bold, &self.options.bold_family)];
        let chosen = families.into_iter().find(|(applies, name)| *applies && !name.is_empty());
        let own = || Some(named_fallback(chosen?.1, style, self.faces.pixels)?.source);
        let find = || match &self.family {
            Family::BuiltIn => Some(Source::BuiltIn(style)),
            Family::Installed(name) => fontconfig::best(name, style, self.faces.pixels)
                .filter(|font| font.is_named(name))?
                .source(),
            Family::File => None,
        };
        self.main[style.index()]
            .get_or_insert_with(|| own().or_else(find).unwrap_or_else(|| self.regular.clone()))
            .clone()
    }

    fn find_fallbacks(&self, style: FaceStyle) -> Vec<Fallback> {
        let pixels = self.faces.pixels;
        let named =
            self.options.fallback.iter().filter_map(|name| named_fallback(name, style, pixels));
        let mut fallbacks: Vec<_> = named.collect();
        // A bitmap family keeps other character sets in other files.
        if let (Family::Installed(name), Some(Some(Face::Bitmap(_)))) =
            (&self.family, self.faces.open.get(&self.regular))
        {
            let fonts = fontconfig::sorted(name, style, pixels).into_iter();
            fallbacks.extend(fonts.take_while(|font| font.is_named(name)).filter_map(described));
        }
        let mut fonts = fontconfig::monospaced(DEFAULT_FAMILY, style, pixels);
        fonts.extend(fontconfig::sorted(DEFAULT_FAMILY, style, pixels));
        // Sorting drops a colour font if text fonts have all of its characters.
        fonts.extend(fontconfig::best("emoji:color=true", REGULAR, pixels));
        fallbacks.extend(fonts.into_iter().filter_map(described));
        let built_in = |style| Fallback { source: Source::BuiltIn(style), description: None };
        fallbacks.extend([style, REGULAR].map(built_in));
        fallbacks
    }
}

fn allowed_pixels(pixels: f32) -> f32 {
    if pixels.is_nan() { MIN_PIXELS } else { pixels.clamp(MIN_PIXELS, MAX_PIXELS) }
}

/// The file that `name` stands for, if it is a path.
fn as_file(name: &str) -> Option<Source> {
    let ending = Path::new(name).extension().unwrap_or_default();
    if !name.contains('/') && !FILE_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)) {
        return None;
    }
    let path = match (name.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ if name.contains('/') || Path::new(name).exists() => PathBuf::from(name),
        _ => FONT_FOLDERS
            .iter()
            .map(|folder| Path::new(folder).join(name))
            .find(|it| it.is_file())
            .unwrap_or(name.into()),
    };
    Some(Source::File { path: path.into(), index: 0 })
}

fn is_generic(name: &str) -> bool {
    GENERIC_FAMILIES.iter().any(|generic| generic.eq_ignore_ascii_case(split_name(name).0))
}

fn described(font: Pattern) -> Option<Fallback> {
    Some(Fallback { source: font.source()?, description: Some(font) })
}

fn named_fallback(name: &str, style: FaceStyle, pixels: f32) -> Option<Fallback> {
    if let Some(source) = as_file(name) {
        return Some(Fallback { source, description: None });
    }
    let font = fontconfig::best(name, style, pixels)?;
    if font.is_named(name) || is_generic(name) { described(font) } else { None }
}

/// Opens the regular face of the family `name`. Failing that it takes the name's alias, the
/// system's monospace font or the built-in one. `subpixels` gets what fontconfig wants for it.
fn open_family(
    name: &str,
    pixels: f32,
    notices: &mut Vec<String>,
    subpixels: &mut Option<Subpixels>,
) -> Result<(Family, Source, Face), FontError> {
    let name = if name.trim().is_empty() { DEFAULT_FAMILY } else { name };
    let mut substitute = |family: &str| {
        if !is_generic(name) {
            notices.push(format!("the font \"{name}\" is not installed; using {family}"));
        }
    };
    for attempt in [name, DEFAULT_FAMILY] {
        let Some(font) = fontconfig::best(attempt, REGULAR, pixels) else {
            continue;
        };
        let (Some(source), Some(family)) = (font.source(), font.families().next()) else {
            continue;
        };
        *subpixels = font.subpixels();
        let face = Face::open(&source, pixels);
        if font.is_named(name) {
            return Ok((Family::Installed(attempt.into()), source, face?));
        }
        // Fontconfig answers every request, with a proportional font if it knows no better.
        if let Some(face) = face.ok().filter(Face::is_monospace) {
            substitute(&family);
            return Ok((Family::Installed(family + split_name(attempt).1), source, face));
        }
    }
    let built_in = Source::BuiltIn(REGULAR);
    if !name.eq_ignore_ascii_case("DejaVu Sans Mono") {
        substitute("the built-in DejaVu Sans Mono");
    }
    Ok((Family::BuiltIn, built_in.clone(), Face::open(&built_in, pixels)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fallbacks_are_closed_past_128_open_faces() {
        let mut library = Library::open(&FontOptions::default()).unwrap();
        // With no fallback to try, drawing opens nothing itself.
        library.fallbacks[REGULAR.index()] = Some(Vec::new());
        let left_open = [128, 129].map(|count| {
            for index in library.faces.open.len() as u32..count {
                library.faces.get(&Source::File { path: Path::new("/").into(), index });
            }
            library.draw_fallback("a", REGULAR, 1, &['a'], None);
            library.faces.open.len()
        });
        assert_eq!(left_open, [128, 1]);
    }
}
