//! The system's fontconfig, loaded at run time so that the program also starts without it.

use std::ffi::{CStr, CString, OsStr, c_int};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::{NonNull, null, null_mut};
use std::sync::OnceLock;

use fontconfig_sys::constants::*;
use fontconfig_sys::statics::LIB_RESULT;
use fontconfig_sys::{Fc, FcFontSet, FcMatchPattern, FcPattern, FcResultMatch};

use crate::face::Source;
use crate::{FaceStyle, Subpixels};

/// The installed monospace families, sorted.
pub fn families() -> Vec<String> {
    let fonts = library().map(list).unwrap_or_default();
    let mut names: Vec<String> = fonts
        .iter()
        .filter(|font| font.covers('M') && font.is_monospaced())
        .filter_map(|font| font.families().next())
        .collect();
    names.sort_by_cached_key(|name| (name.to_lowercase(), name.clone()));
    names.dedup();
    names
}

/// The family in a name such as `Iosevka:weight=light`, and the properties after it.
pub fn split_name(name: &str) -> (&str, &str) {
    let (family, properties) = name.split_at(name.find(':').unwrap_or(name.len()));
    (family.trim(), properties)
}

pub fn is_available() -> bool {
    library().is_some()
}

/// Loads fontconfig and its configuration on first use.
fn library() -> Option<&'static Fc> {
    static LOADED: OnceLock<Option<&Fc>> = OnceLock::new();
    *LOADED.get_or_init(|| {
        let fc = LIB_RESULT.as_ref().ok()?;
        read_enabled_rules(fc);
        // SAFETY: FcInit takes nothing, and leaves a current configuration as it is.
        (unsafe { (fc.FcInit)() } != 0).then_some(fc)
    })
}

/// Loads the configuration faster than `FcInit`, which spends a third of its time on rules that
/// are installed but not enabled. `FcInit` still runs afterwards, to handle a configuration
/// that is broken or names no cache.
fn read_enabled_rules(fc: &Fc) {
    // SAFETY: the configuration and the list are checked for null. The configuration is either
    // destroyed, or current for as long as the process lives.
    unsafe {
        let config = (fc.FcConfigCreate)();
        if config.is_null() {
            return;
        }
        let has_cache = || {
            NonNull::new((fc.FcConfigGetCacheDirs)(config)).is_some_and(|folders| {
                let first = (fc.FcStrListNext)(folders.as_ptr());
                (fc.FcStrListDone)(folders.as_ptr());
                !first.is_null()
            })
        };
        let is_current = (fc.FcConfigParseAndLoad)(config, null(), 1) != 0
            && has_cache()
            && (fc.FcConfigBuildFonts)(config) != 0
            && (fc.FcConfigSetCurrent)(config) != 0;
        if !is_current {
            (fc.FcConfigDestroy)(config);
        }
    }
}

/// The installed font nearest to the request, which may be of any family.
pub fn best(name: &str, style: FaceStyle, pixels: f32) -> Option<Pattern> {
    let request = request(name, style, pixels)?;
    let fc = request.fc;
    // SAFETY: the request is live, null is the current configuration, and the result is ours.
    unsafe { adopt(fc, (fc.FcFontMatch)(null_mut(), request.raw.as_ptr(), &mut 0)) }
}

/// Every font that adds characters to those before it, the nearest to the request first.
pub fn sorted(name: &str, style: FaceStyle, pixels: f32) -> Vec<Pattern> {
    sort(name, style, pixels, true)
}

/// The monospaced outline fonts in that style or the regular one, the nearest first. Their
/// letters fit a cell as they are, so they make the best fallbacks.
pub fn monospaced(name: &str, style: FaceStyle, pixels: f32) -> Vec<Pattern> {
    let mut fonts = sort(name, style, pixels, false);
    fonts.retain(|font| {
        let is_bold = font.integer(FC_WEIGHT).is_some_and(|weight| weight > FC_WEIGHT_MEDIUM);
        let is_italic = font.integer(FC_SLANT).is_some_and(|slant| slant != FC_SLANT_ROMAN);
        font.is_monospaced()
            && font.has_outlines()
            && (style.bold || !is_bold)
            && (style.italic || !is_italic)
    });
    fonts
}

/// With `trim`, a font that adds no character to those before it is left out.
fn sort(name: &str, style: FaceStyle, pixels: f32, trim: bool) -> Vec<Pattern> {
    let Some(request) = request(name, style, pixels) else { return Vec::new() };
    let fc = request.fc;
    // SAFETY: the request is live, the coverage is optional, and the resulting set is ours.
    unsafe {
        let fonts =
            (fc.FcFontSort)(null_mut(), request.raw.as_ptr(), trim.into(), null_mut(), &mut 0);
        adopt_set(fc, fonts)
    }
}

fn list(fc: &'static Fc) -> Vec<Pattern> {
    // SAFETY: both objects are checked for null and outlive the listing, whose result is ours.
    unsafe {
        let Some(any) = adopt(fc, (fc.FcPatternCreate)()) else { return Vec::new() };
        let wanted = (fc.FcObjectSetCreate)();
        if wanted.is_null() {
            return Vec::new();
        }
        for property in [FC_FAMILY, FC_SPACING, FC_CHARSET] {
            (fc.FcObjectSetAdd)(wanted, property.as_ptr());
        }
        let fonts = adopt_set(fc, (fc.FcFontList)(null_mut(), any.raw.as_ptr(), wanted));
        (fc.FcObjectSetDestroy)(wanted);
        fonts
    }
}

fn request(name: &str, style: FaceStyle, pixels: f32) -> Option<Pattern> {
    let fc = library()?;
    // The family bypasses the parser, which would read what follows a hyphen as a size.
    let (family, properties) = split_name(name);
    let family = CString::new(family).ok()?;
    let properties = CString::new(properties).ok()?;
    let styles =
        [(style.bold, FC_WEIGHT, FC_WEIGHT_BOLD), (style.italic, FC_SLANT, FC_SLANT_ITALIC)];
    // SAFETY: the pattern is new and not null; fontconfig copies the strings, which end in NUL.
    unsafe {
        let request = adopt(fc, (fc.FcNameParse)(properties.as_ptr().cast()))?;
        let raw = request.raw.as_ptr();
        (fc.FcPatternAddString)(raw, FC_FAMILY.as_ptr(), family.as_ptr().cast());
        (fc.FcPatternAddDouble)(raw, FC_PIXEL_SIZE.as_ptr(), pixels.into());
        for (_, property, value) in styles.into_iter().filter(|(wanted, ..)| *wanted) {
            (fc.FcPatternDel)(raw, FC_STYLE.as_ptr());
            (fc.FcPatternDel)(raw, property.as_ptr());
            (fc.FcPatternAddInteger)(raw, property.as_ptr(), value);
        }
        (fc.FcConfigSubstitute)(null_mut(), raw, FcMatchPattern);
        (fc.FcDefaultSubstitute)(raw);
        Some(request)
    }
}

/// # Safety
/// `raw` is null, or a reference to a pattern that the caller gives up.
unsafe fn adopt(fc: &'static Fc, raw: *mut FcPattern) -> Option<Pattern> {
    Some(Pattern { fc, raw: NonNull::new(raw)? })
}

/// # Safety
/// `set` is null, or a font set that the caller gives up.
unsafe fn adopt_set(fc: &'static Fc, set: *mut FcFontSet) -> Vec<Pattern> {
    if set.is_null() {
        return Vec::new();
    }
    // SAFETY: the set holds `nfont` patterns, and each gains a reference before the set drops its own.
    unsafe {
        let fonts = (0..(*set).nfont as usize).filter_map(|index| {
            let raw = *(*set).fonts.add(index);
            (fc.FcPatternReference)(raw);
            adopt(fc, raw)
        });
        let fonts = fonts.collect();
        (fc.FcFontSetDestroy)(set);
        fonts
    }
}

/// Fontconfig's description of one font.
pub struct Pattern {
    fc: &'static Fc,
    raw: NonNull<FcPattern>,
}

// SAFETY: fontconfig counts references atomically, and a pattern is only read once it is built.
unsafe impl Send for Pattern {}

impl Pattern {
    pub fn source(&self) -> Option<Source> {
        let path = Path::new(OsStr::from_bytes(self.string(FC_FILE, 0)?.to_bytes()));
        Some(Source::File { path: path.into(), index: self.integer(FC_INDEX).unwrap_or(0) as u32 })
    }

    /// The names of the font's family, the usual one first.
    pub fn families(&self) -> impl Iterator<Item = String> {
        (0..)
            .map_while(|index| self.string(FC_FAMILY, index))
            .map(|name| name.to_string_lossy().into_owned())
    }

    /// Whether the font is of the family in `name`. Like fontconfig, this ignores case and spaces.
    pub fn is_named(&self, name: &str) -> bool {
        let plain = |family: &str| family.replace(' ', "").to_lowercase();
        self.families().any(|family| plain(&family) == plain(split_name(name).0))
    }

    /// A few wide symbols are enough for fontconfig to give no spacing, so the name counts too.
    fn is_monospaced(&self) -> bool {
        self.integer(FC_SPACING).is_some_and(|spacing| spacing >= FC_DUAL)
            || self.families().next().is_some_and(|name| name.split(' ').any(|word| word == "Mono"))
    }

    /// Unifont's outlines only trace its pixels, so it stays the last resort that it is meant as.
    fn has_outlines(&self) -> bool {
        let mut value = 0;
        // SAFETY: the pattern is live, and only `value` is written.
        unsafe {
            (self.fc.FcPatternGetBool)(self.raw.as_ptr(), FC_OUTLINE.as_ptr(), 0, &mut value)
        };
        value != 0 && !self.families().any(|name| name.starts_with("Unifont"))
    }

    /// What the user's configuration says of subpixels, if anything.
    pub fn subpixels(&self) -> Option<Subpixels> {
        match self.integer(FC_RGBA)? {
            FC_RGBA_RGB => Some(Subpixels::Rgb),
            FC_RGBA_BGR => Some(Subpixels::Bgr),
            FC_RGBA_VRGB => Some(Subpixels::Vrgb),
            FC_RGBA_VBGR => Some(Subpixels::Vbgr),
            FC_RGBA_NONE => Some(Subpixels::None),
            _ => None,
        }
    }

    pub fn covers(&self, ch: char) -> bool {
        let mut set = null_mut();
        // SAFETY: the pattern is live, and on a match `set` points into it.
        unsafe {
            (self.fc.FcPatternGetCharSet)(self.raw.as_ptr(), FC_CHARSET.as_ptr(), 0, &mut set)
                == FcResultMatch
                && (self.fc.FcCharSetHasChar)(set, ch.into()) != 0
        }
    }

    fn string(&self, property: &CStr, index: c_int) -> Option<&CStr> {
        let mut text = null_mut();
        // SAFETY: the pattern is live, and on a match `text` is a C string that lives as long.
        unsafe {
            let found = (self.fc.FcPatternGetString)(
                self.raw.as_ptr(),
                property.as_ptr(),
                index,
                &mut text,
            );
            (found == FcResultMatch).then(|| CStr::from_ptr(text.cast()))
        }
    }

    fn integer(&self, property: &CStr) -> Option<c_int> {
        let mut value = 0;
        // SAFETY: the pattern is live, and only `value` is written.
        let found = unsafe {
            (self.fc.FcPatternGetInteger)(self.raw.as_ptr(), property.as_ptr(), 0, &mut value)
        };
        (found == FcResultMatch).then_some(value)
    }
}

impl Drop for Pattern {
    fn drop(&mut self) {
        // SAFETY: this gives back the one reference that we hold.
        unsafe { (self.fc.FcPatternDestroy)(self.raw.as_ptr()) }
    }
}
