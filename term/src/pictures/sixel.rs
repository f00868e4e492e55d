//! Decoding sixel data as it arrives.
//!
//! The band of six rows that is being drawn is kept column by column, so that a sixel is one
//! masked vector store with no branch on its bits. A finished band is turned into rows.

use rushlight_base::{Picture, Size};

use crate::checkpoint::{Restored, ensure, saved};
use crate::parser::interrupts;

pub(crate) const SIXEL_COLORS: usize = 1024;
/// However large the display is, a picture is no wider or taller than this.
pub(crate) const MAX_SIXEL_SIDE: u32 = 8192;
const MAX_NUMBER: u32 = 1 << 24;
const MAX_STRETCH: u32 = 480;
/// How often the pixels' shape may change within a picture. Each change paints the band again.
const MAX_RESHAPES: u8 = 4;

/// Six pixels from the top down, padded to a vector's width. 0 is a pixel that was never set.
type Column = [u32; 8];

const MASKS: [Column; 64] = {
    let (mut masks, mut index) = ([[0; 8]; 64], 0);
    while index < 64 * 6 {
        let bits = index / 6;
        let row = index % 6;
        masks[bits][row] = if bits >> row & 1 == 1 { u32::MAX } else { 0 };
        index += 1;
    }
    masks
};

/// A VT340's, in percent.
#[rustfmt::skip]
const FIRST_COLORS: [[u32; 3]; 16] = [
    [0, 0, 0], [20, 20, 80], [80, 13, 13], [20, 80, 20], [80, 20, 80], [20, 80, 80], [80, 80, 20],
    [53, 53, 53], [26, 26, 26], [33, 33, 60], [60, 26, 26], [33, 60, 33], [60, 33, 60],
    [33, 60, 60], [60, 60, 33], [80, 80, 80],
];

pub(crate) struct Sixel {
    /// What was drawn, which may be nothing or less than `extent`.
    pub(crate) picture: Picture,
    pub(crate) extent: Size,
    /// The size in the raster attributes. A side that was left out is 0.
    pub(crate) declared: Size,
    /// Where the first band starts that holds a sixel.
    pub(crate) first_band: u32,
    /// Today's encoders all send square pixels. Tall ones were made for one of DEC's terminals,
    /// and rely on how that places them.
    pub(crate) is_for_dec: bool,
    /// Where the last band starts. It may be empty.
    pub(crate) last_band: u32,
    pub(crate) band_height: u32,
    /// Whether what lies under the pixels that were not set stays.
    pub(crate) transparent: bool,
}

pub(crate) struct SixelDecoder {
    limit: Size,
    transparent: bool,
    declared: Size,
    /// How many times taller than wide a pixel is.
    stretch: u32,
    reshapes: u8,
    palette: Vec<u32>,
    color: u32,

    command: Command,
    repeat: usize,

    band: Vec<Column>,
    x: usize,
    /// The columns of the band that have been passed over.
    reach: usize,
    top: usize,
    first_band: Option<usize>,
    bitmap: Bitmap,
}

/// A command whose parameters are being read.
#[derive(Default)]
struct Command {
    /// `!`, `#` or `"`. It is 0 between commands.
    introducer: u8,
    params: [u32; 6],
    param: usize,
}

/// The finished bands, in the screen's pixels.
#[derive(Default)]
struct Bitmap {
    pixels: Vec<u32>,
    stride: usize,
    width: usize,
}

impl Bitmap {
    /// Makes room for `width` pixels in a row, and for about `height` rows.
    fn widen(&mut self, width: usize, most: usize, height: usize) {
        self.width = self.width.max(width);
        if self.width > self.stride {
            self.set_stride(self.width.max(2 * self.stride).min(most));
            self.pixels.reserve(self.stride * height);
        }
    }

    fn set_stride(&mut self, stride: usize) {
        let old = std::mem::take(&mut self.pixels);
        for row in old.chunks(self.stride.max(1)) {
            let end = self.pixels.len() + stride;
            self.pixels.extend_from_slice(&row[..stride.min(row.len())]);
            self.pixels.resize(end, 0);
        }
        self.stride = stride;
    }

    /// Lays one of the band's six rows over the row `y`.
    fn paint(&mut self, y: usize, band: &[Column], row: usize) {
        let start = y * self.stride;
        let new = band[..self.stride].iter().map(|column| column[row]);
        if start >= self.pixels.len() {
            self.pixels.resize(start, 0);
            return self.pixels.extend(new);
        }
        for (pixel, new) in self.pixels[start..].iter_mut().zip(new) {
            *pixel = if new == 0 { *pixel } else { new };
        }
    }

    fn into_picture(mut self) -> Picture {
        if self.stride != self.width {
            self.set_stride(self.width);
        }
        self.pixels.shrink_to_fit();
        let height = self.pixels.len() / self.width.max(1);
        Picture { size: Size::new(self.width as u32, height as u32), pixels: self.pixels }
    }
}

impl SixelDecoder {
    /// What lies beyond `limit` is cut off.
    pub(crate) fn new(limit: Size, stretch: u32, transparent: bool) -> Self {
        let mut palette = FIRST_COLORS.map(from_percent).to_vec();
        palette.resize(SIXEL_COLORS, palette[0]);
        Self {
            limit,
            transparent,
            declared: Size::default(),
            stretch,
            reshapes: 0,
            color: palette[15],
            palette,
            command: Command::default(),
            repeat: 1,
            band: vec![[0; 8]; limit.width as usize],
            x: 0,
            reach: 0,
            top: 0,
            first_band: None,
            bitmap: Bitmap::default(),
        }
    }

    /// Takes bytes up to the first that ends or cancels the string, and returns their count.
    pub(crate) fn feed(&mut self, bytes: &[u8]) -> usize {
        let mut at = 0;
        loop {
            if self.command.introducer != 0 {
                at += self.read_params(&bytes[at..]);
            }
            let Some(&byte) = bytes.get(at) else { return at };
            match byte {
                b'?'..=b'~' => at += self.draw(&bytes[at..]) - 1,
                b'!' | b'#' | b'"' => self.start_command(byte),
                b'$' => self.carriage_return(),
                b'-' => self.end_band(),
                _ if interrupts(byte) => return at,
                _ => {}
            }
            at += 1;
        }
    }

    #[inline]
    fn start_command(&mut self, introducer: u8) {
        self.command = Command { introducer, ..Command::default() };
        // A count is only for a sixel that follows at once.
        self.repeat = 1;
    }

    #[inline]
    fn read_params(&mut self, bytes: &[u8]) -> usize {
        let Command { params, param, .. } = &mut self.command;
        let mut value = params[*param];
        for (at, &byte) in bytes.iter().enumerate() {
            if byte.is_ascii_digit() {
                value = (value * 10 + u32::from(byte - b'0')).min(MAX_NUMBER);
                continue;
            }
            params[*param] = value;
            if byte == b';' {
                *param = (*param + 1).min(params.len() - 1);
                value = 0;
            } else if matches!(byte, b'?'..=b'~' | b'!' | b'"' | b'#' | b'$' | b'-')
                || interrupts(byte)
            {
                self.run_command();
                return at;
            }
        }
        params[*param] = value;
        bytes.len()
    }

    #[inline]
    fn run_command(&mut self) {
        match (std::mem::take(&mut self.command.introducer), self.command.params) {
            (b'!', [count, ..]) => self.repeat = count.max(1) as usize,
            (b'#', [register, space, first, second, third, _]) => {
                let color = &mut self.palette[register as usize % SIXEL_COLORS];
                match space {
                    1 => *color = from_hls(first, second, third),
                    2 => *color = from_percent([first, second, third]),
                    _ => {}
                }
                self.color = *color;
            }
            (_, [tall, wide, width, height, ..])
                if self.first_band.is_none() && self.reach + self.x == 0 =>
            {
                // What is left out stays as it was.
                self.set_shape(tall, wide);
                if width > 0 {
                    self.declared.width = width.min(self.limit.width);
                }
                if height > 0 {
                    self.declared.height = height.min(self.limit.height);
                }
            }
            (_, [tall, wide, ..]) if wide > 0 && self.reshapes < MAX_RESHAPES => {
                self.paint_band();
                self.reshapes += 1;
                self.set_shape(tall, wide);
            }
            _ => {}
        }
    }

    fn set_shape(&mut self, tall: u32, wide: u32) {
        if wide > 0 {
            self.stretch = tall.div_ceil(wide).clamp(1, MAX_STRETCH);
        }
    }

    /// Draws the sixels that `bytes` starts with, and returns how many it took: at least one.
    #[inline]
    fn draw(&mut self, bytes: &[u8]) -> usize {
        let color = self.color;
        let columns = &mut self.band[self.x..];
        let paint = |column: &mut Column, mask: &Column| {
            *column = std::array::from_fn(|row| column[row] & !mask[row] | color & mask[row]);
        };
        let mask_of = |byte: u8| MASKS.get(usize::from(byte.wrapping_sub(b'?')));
        if self.repeat > 1 {
            let count = std::mem::replace(&mut self.repeat, 1).min(columns.len());
            if let Some(mask) = mask_of(bytes[0]).filter(|_| bytes[0] != b'?') {
                columns[..count].iter_mut().for_each(|column| paint(column, mask));
            }
            self.x += count;
            return 1;
        }
        let mut count = 0;
        for (column, mask) in columns.iter_mut().zip(bytes.iter().map_while(|&byte| mask_of(byte)))
        {
            paint(column, mask);
            count += 1;
        }
        self.x += count;
        count.max(1)
    }

    fn carriage_return(&mut self) {
        self.repeat = 1;
        self.reach = self.reach.max(std::mem::take(&mut self.x));
    }

    fn end_band(&mut self) {
        self.carriage_return();
        self.paint_band();
        self.reach = 0;
        self.top = (self.top + 6 * self.stretch as usize).min(self.limit.height as usize);
    }

    /// Moves what the band holds to the bitmap.
    fn paint_band(&mut self) {
        let reach = self.reach.max(self.x);
        if reach > 0 {
            self.first_band.get_or_insert(self.top);
        }
        let used = self.band[..reach].iter().fold([0; 8], |used: Column, column| {
            std::array::from_fn(|row| used[row] | column[row])
        });
        let rows = used.iter().rposition(|&pixel| pixel != 0).map_or(0, |last| last + 1);
        let stretch = self.stretch as usize;
        let height = (rows * stretch).min(self.limit.height as usize - self.top);
        if height > 0 {
            let width = reach.max(self.declared.width as usize);
            self.bitmap.widen(width, self.band.len(), self.declared.height as usize);
        }
        for y in 0..height {
            self.bitmap.paint(self.top + y, &self.band, y / stretch);
        }
        self.band[..reach].fill([0; 8]);
    }

    pub(crate) fn finish(mut self) -> Sixel {
        self.paint_band();
        let picture = self.bitmap.into_picture();
        Sixel {
            extent: Size::new(
                picture.size.width.max(self.declared.width),
                picture.size.height.max(self.declared.height),
            ),
            declared: self.declared,
            first_band: self.first_band.unwrap_or(0) as u32,
            is_for_dec: self.stretch > 1,
            last_band: self.top as u32,
            band_height: (self.limit.height - self.top as u32).clamp(1, 6 * self.stretch),
            picture,
            transparent: self.transparent,
        }
    }

    pub(crate) fn save(&self) -> saved::SixelState<'_> {
        let sixel = saved::Sixel {
            limit: self.limit,
            transparent: self.transparent,
            declared: self.declared,
            stretch: self.stretch,
            palette: self.palette.as_slice().into(),
            color: self.color,
            command: self.command.introducer,
            params: self.command.params,
            param: self.command.param,
            repeat: self.repeat,
            band: self.band[..self.reach.max(self.x)].as_flattened().into(),
            x: self.x,
            reach: self.reach,
            top: self.top,
            pixels: self.bitmap.pixels.as_slice().into(),
            stride: self.bitmap.stride,
            width: self.bitmap.width,
        };
        saved::SixelState::Full { sixel, first_band: self.first_band, reshapes: self.reshapes }
    }

    pub(crate) fn restore(state: saved::SixelState<'_>) -> Restored<Option<Self>> {
        let (first_band, reshapes, saved) = match state {
            saved::SixelState::None => return Ok(None),
            // Few pictures start with an empty band.
            saved::SixelState::Short(sixel) => ((sixel.top > 0).then_some(0), 0, sixel),
            saved::SixelState::Full { sixel, first_band, reshapes } => {
                (first_band, reshapes, sixel)
            }
        };
        let saved::Sixel { limit, declared, x, reach, top, stride, width, .. } = saved;
        ensure(limit.width.max(limit.height) <= MAX_SIXEL_SIDE)?;
        ensure(declared.width <= limit.width && declared.height <= limit.height)?;
        ensure(x.max(reach).max(stride) <= limit.width as usize && top <= limit.height as usize)?;
        ensure(width <= stride && saved.pixels.len() <= limit.height as usize * stride)?;
        ensure(saved.pixels.len().is_multiple_of(stride) && saved.palette.len() == SIXEL_COLORS)?;
        ensure(
            saved.param < saved.params.len() && saved.params.iter().all(|&it| it <= MAX_NUMBER),
        )?;
        ensure((1..=MAX_STRETCH).contains(&saved.stretch) && first_band <= Some(top))?;
        let mut band = saved.band.as_chunks().0.to_vec();
        band.resize(limit.width as usize, Column::default());
        Ok(Some(Self {
            limit,
            transparent: saved.transparent,
            declared,
            stretch: saved.stretch,
            reshapes,
            palette: saved.palette.into_owned(),
            color: saved.color,
            command: Command {
                introducer: saved.command,
                params: saved.params,
                param: saved.param,
            },
            repeat: saved.repeat,
            band,
            x,
            reach,
            top,
            first_band,
            bitmap: Bitmap { pixels: saved.pixels.into_owned(), stride, width },
        }))
    }
}

fn from_percent(rgb: [u32; 3]) -> u32 {
    rgb.into_iter().fold(0xff, |color, percent| color << 8 | ((percent.min(100) * 255 + 50) / 100))
}

/// DEC's hue is 0 at blue, 120 at red and 240 at green.
#[cold]
fn from_hls(hue: u32, lightness: u32, saturation: u32) -> u32 {
    let [lightness, saturation] = [lightness, saturation].map(|percent| percent.min(100) as f32);
    let swing = saturation / 100.0 * lightness.min(100.0 - lightness);
    from_percent([120, 240, 0].map(|peak: u32| {
        let distance = ((hue + 540 - peak) % 360).abs_diff(180) as f32;
        (lightness + swing * ((90.0 - distance) / 30.0).clamp(-1.0, 1.0)).round() as u32
    }))
}
