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
    let fonts = Fontconfig::load().map(Fontconfig::list).unwrap_or_default();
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

#[derive(Clone, Copy)]
pub struct Fontconfig(&'static Fc);

impl Fontconfig {
    pub fn load() -> Option<Self> {
        static LOADED: OnceLock<Option<Fontconfig>> = OnceLock::new();
        *LOADED.get_or_init(|| {
            let fontconfig = Self(LIB_RESULT.as_ref().ok()?);
            fontconfig.read_enabled_rules();
            // SAFETY: FcInit takes nothing, and leaves a current configuration as it is.
            (unsafe { (fontconfig.0.FcInit)() } != 0).then_some(fontconfig)
        })
    }

    /// Loads the configuration faster than `FcInit`, which spends a third of its time on rules that
    /// are installed but not enabled. `FcInit` still runs afterwards, to handle a configuration
    /// that is broken or names no cache.
    fn read_enabled_rules(self) {
        // SAFETY: the configuration and the list are checked for null. The configuration is either
        // destroyed, or current for as long as the process lives.
        unsafe {
            let config = (self.0.FcConfigCreate)();
            if config.is_null() {
                return;
            }
            let has_cache = || {
                NonNull::new((self.0.FcConfigGetCacheDirs)(config)).is_some_and(|folders| {
                    let first = (self.0.FcStrListNext)(folders.as_ptr());
                    (self.0.FcStrListDone)(folders.as_ptr());
                    !first.is_null()
                })
            };
            let is_current = (self.0.FcConfigParseAndLoad)(config, null(), 1) != 0
                && has_cache()
                && (self.0.FcConfigBuildFonts)(config) != 0
                && (self.0.FcConfigSetCurrent)(config) != 0;
            if !is_current {
                (self.0.FcConfigDestroy)(config);
            }
        }
    }

    /// The installed font nearest to the request, which may be of any family.
    pub fn best(self, name: &str, style: FaceStyle, pixels: f32) -> Option<Pattern> {
        let request = self.request(name, style, pixels)?;
        // SAFETY: the request is live, null is the current configuration, and the result is ours.
        unsafe { self.adopt((self.0.FcFontMatch)(null_mut(), request.raw.as_ptr(), &mut 0)) }
    }

    /// Every font that adds characters to those before it, the nearest to the request first.
    pub fn sorted(self, name: &str, style: FaceStyle, pixels: f32) -> Vec<Pattern> {
        self.sort(name, style, pixels, true)
    }

    /// The monospaced outline fonts in that style or the regular one, the nearest first. Their
    /// letters fit a cell as they are, so they make the best fallbacks.
    pub fn monospaced(self, name: &str, style: FaceStyle, pixels: f32) -> Vec<Pattern> {
        let mut fonts = self.sort(name, style, pixels, false);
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
    fn sort(self, name: &str, style: FaceStyle, pixels: f32, trim: bool) -> Vec<Pattern> {
        let Some(request) = self.request(name, style, pixels) else { return Vec::new() };
        // SAFETY: the request is live, the coverage is optional, and the resulting set is ours.
        unsafe {
            self.adopt_set((self.0.FcFontSort)(
                null_mut(),
                request.raw.as_ptr(),
                trim.into(),
                null_mut(),
                &mut 0,
            ))
        }
    }

    fn list(self) -> Vec<Pattern> {
        // SAFETY: both objects are checked for null and outlive the listing, whose result is ours.
        unsafe {
            let Some(any) = self.adopt((self.0.FcPatternCreate)()) else { return Vec::new() };
            let wanted = (self.0.FcObjectSetCreate)();
            if wanted.is_null() {
                return Vec::new();
            }
            for property in [FC_FAMILY, FC_SPACING, FC_CHARSET] {
                (self.0.FcObjectSetAdd)(wanted, property.as_ptr());
            }
            let fonts = self.adopt_set((self.0.FcFontList)(null_mut(), any.raw.as_ptr(), wanted));
            (self.0.FcObjectSetDestroy)(wanted);
            fonts
        }
    }

    fn request(self, name: &str, style: FaceStyle, pixels: f32) -> Option<Pattern> {
        // The family bypasses the parser, which would read what follows a hyphen as a size.
        let (family, properties) = split_name(name);
        let family = CString::new(family).ok()?;
        let properties = CString::new(properties).ok()?;
        let styles =
            [(style.bold, FC_WEIGHT, FC_WEIGHT_BOLD), (style.italic, FC_SLANT, FC_SLANT_ITALIC)];
        // SAFETY: the pattern is new and not null; fontconfig copies the strings, which end in NUL.
        unsafe {
            let request = self.adopt((self.0.FcNameParse)(properties.as_ptr().cast()))?;
            let raw = request.raw.as_ptr();
            (self.0.FcPatternAddString)(raw, FC_FAMILY.as_ptr(), family.as_ptr().cast());
            (self.0.FcPatternAddDouble)(raw, FC_PIXEL_SIZE.as_ptr(), pixels.into());
            for (_, property, value) in styles.into_iter().filter(|(wanted, ..)| *wanted) {
                (self.0.FcPatternDel)(raw, FC_STYLE.as_ptr());
                (self.0.FcPatternDel)(raw, property.as_ptr());
                (self.0.FcPatternAddInteger)(raw, property.as_ptr(), value);
            }
            (self.0.FcConfigSubstitute)(null_mut(), raw, FcMatchPattern);
            (self.0.FcDefaultSubstitute)(raw);
            Some(request)
        }
    }

    /// # Safety
    /// `raw` is null, or a reference to a pattern that the caller gives up.
    unsafe fn adopt(self, raw: *mut FcPattern) -> Option<Pattern> {
        Some(Pattern { library: self.0, raw: NonNull::new(raw)? })
    }

    /// # Safety
    /// `set` is null, or a font set that the caller gives up.
    unsafe fn adopt_set(self, set: *mut FcFontSet) -> Vec<Pattern> {
        if set.is_null() {
            return Vec::new();
        }
        // SAFETY: the set holds `nfont` patterns, and each gains a reference before the set drops its own.
        unsafe {
            let fonts = (0..(*set).nfont as usize).filter_map(|index| {
                let raw = *(*set).fonts.add(index);
                (self.0.FcPatternReference)(raw);
                self.adopt(raw)
            });
            let fonts = fonts.collect();
            (self.0.FcFontSetDestroy)(set);
            fonts
        }
    }
}

/// Fontconfig's description of one font.
pub struct Pattern {
    library: &'static Fc,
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
            (self.library.FcPatternGetBool)(self.raw.as_ptr(), FC_OUTLINE.as_ptr(), 0, &mut value)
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
            (self.library.FcPatternGetCharSet)(self.raw.as_ptr(), FC_CHARSET.as_ptr(), 0, &mut set)
                == FcResultMatch
                && (self.library.FcCharSetHasChar)(set, ch.into()) != 0
        }
    }

    fn string(&self, property: &CStr, index: c_int) -> Option<&CStr> {
        let mut text = null_mut();
        // SAFETY: the pattern is live, and on a match `text` is a C string that lives as long.
        unsafe {
            let found = (self.library.FcPatternGetString)(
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
            (self.library.FcPatternGetInteger)(self.raw.as_ptr(), property.as_ptr(), 0, &mut value)
        };
        (found == FcResultMatch).then_some(value)
    }
}

impl Drop for Pattern {
    fn drop(&mut self) {
        // SAFETY: this gives back the one reference that we hold.
        unsafe { (self.library.FcPatternDestroy)(self.raw.as_ptr()) }
    }
}
