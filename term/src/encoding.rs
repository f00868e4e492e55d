//! Character encodings other than UTF-8, for serial lines, old hosts and ANSI art.

use std::borrow::Cow;
use std::fmt;

use crate::unicode::Class;

/// The IBM PC's characters from 128 up, which the WHATWG's standard leaves out.
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»\
    ░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
/// GB 18030 has characters of this many bytes.
const MAX_CHARACTER_BYTES: usize = 4;

/// An encoding in which the bytes below 128 are ASCII wherever a character starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TextEncoding(Kind);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Kind {
    #[default]
    Utf8,
    Cp437,
    #[cfg(feature = "encodings")]
    Standard(&'static encoding_rs::Encoding),
}

impl TextEncoding {
    pub const UTF8: Self = Self(Kind::Utf8);

    /// Takes the names that the web and locales use, such as `latin1`, `Shift_JIS` and `eucJP`.
    pub fn named(name: &str) -> Option<Self> {
        let plain = name.trim().to_ascii_lowercase().replace(['-', '_', ' '], "");
        match plain.as_str() {
            "utf8" => Some(Self::UTF8),
            "cp437" | "ibm437" => Some(Self(Kind::Cp437)),
            #[cfg(feature = "encodings")]
            _ => {
                let dashed = plain.replace("euc", "euc-").replace("koi8", "koi8-");
                let dashed = dashed.replace("shiftjis", "sjis").replace("windows", "windows-");
                let spellings = [name, &plain, &dashed];
                let found = spellings.map(|it| encoding_rs::Encoding::for_label(it.as_bytes()));
                let encoding = found.into_iter().flatten().next()?;
                encoding.is_ascii_compatible().then_some(Self(Kind::Standard(encoding)))
            }
            #[cfg(not(feature = "encodings"))]
            _ => None,
        }
    }

    /// UTF-8 input as a program in this encoding reads it, or else the first character that it
    /// lacks. Bytes that are no UTF-8, such as those of a mouse report, stay as they are.
    pub fn encode(self, input: &[u8]) -> Result<Cow<'_, [u8]>, char> {
        if self == Self::UTF8 || input.is_ascii() {
            return Ok(input.into());
        }
        let mut bytes = Vec::with_capacity(input.len());
        for chunk in input.utf8_chunks() {
            for character in chunk.valid().chars() {
                self.push_encoded(character, &mut bytes).ok_or(character)?;
            }
            bytes.extend(chunk.invalid());
        }
        Ok(bytes.into())
    }

    fn push_encoded(self, character: char, bytes: &mut Vec<u8>) -> Option<()> {
        match self.0 {
            _ if character.is_ascii() => bytes.push(character as u8),
            Kind::Utf8 => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            Kind::Cp437 => bytes.push(128 + CP437.chars().position(|it| it == character)? as u8),
            #[cfg(feature = "encodings")]
            Kind::Standard(encoding) => {
                let mut buffer = [0; 4];
                let (encoded, _, is_lacking) = encoding.encode(character.encode_utf8(&mut buffer));
                // Shift JIS would turn a yen sign into a backslash, which a shell obeys.
                if is_lacking || encoded.is_ascii() {
                    return None;
                }
                bytes.extend(&*encoded);
            }
        }
        Some(())
    }

    /// Whether this is one character that takes two cells because it takes two bytes. Programs
    /// count on that for symbols and lines too, which are narrow in UTF-8.
    pub(crate) fn widened(self, text: &str) -> Option<char> {
        if !self.is_double_byte() {
            return None;
        }
        let mut characters = text.chars();
        let only = characters.next().filter(|_| characters.next().is_none())?;
        let is_half_width =
            matches!(only, '\u{ff61}'..='\u{ffdc}' | '€' | char::REPLACEMENT_CHARACTER);
        let class = Class::of(only);
        let is_narrow = class.width() == 1 && class.is_standalone();
        (!only.is_ascii() && !is_half_width && is_narrow).then_some(only)
    }

    fn is_double_byte(self) -> bool {
        match self.0 {
            #[cfg(feature = "encodings")]
            Kind::Standard(encoding) => {
                // GB 18030 holds all of Unicode, and its programs take widths from there.
                !encoding.is_single_byte()
                    && ![encoding_rs::GB18030, encoding_rs::UTF_8].contains(&encoding)
            }
            _ => false,
        }
    }

    /// The text of bytes that start a character. It is empty while that lacks bytes.
    fn decode(self, bytes: &[u8]) -> String {
        match self.0 {
            Kind::Utf8 => String::from_utf8_lossy(bytes).into_owned(),
            Kind::Cp437 => {
                let high = |byte: u8| CP437.chars().nth(byte.checked_sub(128)?.into());
                bytes.iter().map(|&byte| high(byte).unwrap_or(byte.into())).collect()
            }
            #[cfg(feature = "encodings")]
            Kind::Standard(encoding) => {
                let mut text = String::with_capacity(8 * MAX_CHARACTER_BYTES);
                let mut decoder = encoding.new_decoder_without_bom_handling();
                _ = decoder.decode_to_string(bytes, &mut text, false);
                text
            }
        }
    }
}

impl std::str::FromStr for TextEncoding {
    type Err = ();

    fn from_str(name: &str) -> Result<Self, ()> {
        Self::named(name).ok_or(())
    }
}

impl fmt::Display for TextEncoding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self.0 {
            Kind::Utf8 => "UTF-8",
            Kind::Cp437 => "CP437",
            #[cfg(feature = "encodings")]
            Kind::Standard(encoding) => encoding.name(),
        })
    }
}

/// Turns output into UTF-8, in pieces that never end within a character.
pub(crate) struct Transcoder {
    encoding: TextEncoding,
    /// The start of a character.
    waiting: Vec<u8>,
}

impl Transcoder {
    pub(crate) fn new(encoding: TextEncoding) -> Self {
        Self { encoding, waiting: Vec::new() }
    }

    pub(crate) fn encoding(&self) -> TextEncoding {
        self.encoding
    }

    pub(crate) fn save(&self) -> (String, Vec<u8>) {
        (self.encoding.to_string(), self.waiting.clone())
    }

    /// `fallback` stands in for an encoding that this build lacks.
    pub(crate) fn restore((name, waiting): (String, Vec<u8>), fallback: TextEncoding) -> Self {
        Self { encoding: TextEncoding::named(&name).unwrap_or(fallback), waiting }
    }

    /// How many of the first bytes are ASCII, and so need no decoding.
    pub(crate) fn plain_prefix(&self, bytes: &[u8]) -> usize {
        /// The parser may stop early, and the rest is then looked through again.
        const MOST: usize = 4096;
        let plain = bytes.iter().take(MOST).take_while(|byte| byte.is_ascii());
        if self.waiting.is_empty() { plain.count() } else { 0 }
    }

    /// The text that this byte completes, if any.
    pub(crate) fn push(&mut self, byte: u8) -> String {
        self.waiting.push(byte);
        let text = self.encoding.decode(&self.waiting);
        if !text.is_empty() || self.waiting.len() >= MAX_CHARACTER_BYTES {
            self.waiting.clear();
        }
        text
    }
}
