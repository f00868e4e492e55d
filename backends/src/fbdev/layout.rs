//! Where a framebuffer's pixels are and what they mean, from what its driver reports.

use std::ops::Range;

use super::narrow::Narrow;
use super::palette;
use super::sys::{self, BitField, ColourMap, FixedInfo, VariableInfo};
use crate::console::{Panel, PixelFormat, Target};
use crate::{Rect, Size};

pub(super) struct Layout {
    size: Size,
    millimetres: Size,
    /// From the first visible pixel to the last, in bytes from the start of the mapping.
    visible: Range<usize>,
    stride: usize,
    format: PixelFormat,
    /// For less than a byte a pixel. `format` is then that of the picture to be packed.
    narrow: Option<Narrow>,
    /// That picture, with a byte for each pixel.
    greys: Vec<u8>,
    /// What the colour table must hold, if pixels go through one.
    colours: Option<ColourMap>,
}

impl Layout {
    pub(super) fn new(
        fixed: &FixedInfo,
        variable: &VariableInfo,
        page_size: usize,
    ) -> Result<Self, String> {
        let (format, colours) = pixel_format(fixed, variable)?;
        let &VariableInfo { width, height, .. } = variable;
        let narrow = Narrow::of(fixed, variable);
        let bits = narrow.map_or(format.bytes_per_pixel() as u32 * 8, Narrow::bits);
        let bytes = |pixels: u32| (u128::from(pixels) * u128::from(bits)).div_ceil(8);
        let stride = match fixed.line_length {
            0 => bytes(variable.virtual_width.max(width)),
            length => length.into(),
        };
        let left = bytes(variable.x_offset);
        let row = bytes(width);
        let start = u128::from(variable.y_offset) * stride + left;
        let end = start + u128::from(height.saturating_sub(1)) * stride + row;
        if left + row > stride || end > fixed.memory_length.into() {
            return Err(format!(
                "{width}x{height} pixels at {stride} bytes a row do not fit its {} bytes",
                fixed.memory_length
            ));
        }
        // The mapping starts on a page, but the memory need not.
        let skew = fixed.memory_start as usize % page_size;
        let visible = skew + start as usize..skew + end as usize;
        Ok(Self {
            size: Size::new(width, height),
            millimetres: Size::new(variable.millimetres[1], variable.millimetres[0]),
            visible,
            stride: stride as usize,
            format,
            narrow,
            greys: Vec::new(),
            colours,
        })
    }

    pub(super) fn panel(&self) -> Panel {
        let grey_bits = self.narrow.map_or(0, Narrow::bits) as u8;
        Panel { size: self.size, millimetres: self.millimetres, grey_bits, ..Panel::default() }
    }

    pub(super) fn mapping_length(&self) -> usize {
        self.visible.end
    }

    pub(super) fn colours(&self) -> Option<&ColourMap> {
        self.colours.as_ref()
    }

    /// Has `draw` paint `area` of the picture in `mapping`.
    pub(super) fn paint(
        &mut self,
        mapping: &mut [u8],
        area: Rect,
        draw: impl Fn(Rect, &mut Target<'_>),
    ) {
        let bytes = &mut mapping[self.visible.clone()];
        let Some(narrow) = self.narrow else {
            return draw(area, &mut Target::new(bytes, self.stride, &self.format));
        };
        let width = self.size.width as usize;
        self.greys.resize(self.size.area(), 0);
        draw(area, &mut Target::new(&mut self.greys, width, &self.format));
        narrow.pack((&self.greys, width), area, (bytes, self.stride));
    }
}

fn pixel_format(
    fixed: &FixedInfo,
    variable: &VariableInfo,
) -> Result<(PixelFormat, Option<ColourMap>), String> {
    let bits = variable.bits_per_pixel;
    // A `grayscale` above 1 is the code of a video format.
    if fixed.kind != sys::TYPE_PACKED_PIXELS || variable.grayscale > 1 {
        return Err("its pixels are not packed RGB".into());
    }
    let greys = || PixelFormat::Indexed(palette::table(palette::brightness));
    match (fixed.visual, bits) {
        (sys::VISUAL_PSEUDO_COLOUR, 1 | 2 | 4) => {
            let top = (1 << bits) - 1;
            Ok((greys(), Some(ColourMap::new(top + 1, |entry, _| (entry * 0xffff / top) as u16))))
        }
        (sys::VISUAL_BLACK_IS_ONE | sys::VISUAL_WHITE_IS_ONE, 1 | 2 | 4) => Ok((greys(), None)),
        (sys::VISUAL_TRUE_COLOUR | sys::VISUAL_FIXED_PALETTE, 1 | 2 | 4)
            if variable.grayscale == 1 || bits == 1 =>
        {
            Ok((greys(), None))
        }
        // Its three bit fields all name the same byte.
        (sys::VISUAL_TRUE_COLOUR | sys::VISUAL_FIXED_PALETTE, 8) if variable.grayscale == 1 => {
            Ok((greys(), None))
        }
        (sys::VISUAL_PSEUDO_COLOUR, 8) => {
            let level = |entry, channel: usize| palette::colour(entry)[channel] as u16 * 0x101;
            let colours = ColourMap::new(palette::COLOURS, level);
            Ok((PixelFormat::Indexed(palette::table(palette::nearest)), Some(colours)))
        }
        (sys::VISUAL_TRUE_COLOUR, 8 | 15 | 16 | 24 | 32) => Ok((packed(variable)?, None)),
        (sys::VISUAL_DIRECT_COLOUR, 8 | 15 | 16 | 24 | 32) => {
            Ok((packed(variable)?, Some(ramps(variable.red_green_blue))))
        }
        (visual, _) => Err(format!(
            "it has {bits} bits a pixel and visual {visual}, but we need 8, 16, 24 or 32 bits \
             of RGB, or up to 8 bits of grey or of a palette that can be set"
        )),
    }
}

fn packed(variable: &VariableInfo) -> Result<PixelFormat, String> {
    let &VariableInfo { red_green_blue: fields, alpha, .. } = variable;
    let bytes = variable.bits_per_pixel.div_ceil(8);
    let fits = |field: BitField| {
        (1..=16).contains(&field.length) && field.offset.saturating_add(field.length) <= bytes * 8
    };
    let places = fields.map(|field| (field.offset, field.length));
    if !fields.into_iter().all(|field| fits(field) && field.reversed == 0) {
        return Err(format!("its colours' offsets and lengths {places:?} make no sense"));
    }
    let opaque = if fits(alpha) { ((1 << alpha.length) - 1) << alpha.offset } else { 0 };
    Ok(PixelFormat::packed(bytes, places, opaque))
}

/// Each channel of a direct colour display goes through a table, which must change nothing.
fn ramps(fields: [BitField; 3]) -> ColourMap {
    let tops = fields.map(|field| (1_usize << field.length) - 1);
    let length = tops.into_iter().fold(0, usize::max) + 1;
    ColourMap::new(length, |entry, channel| {
        (entry.min(tops[channel]) * 0xffff / tops[channel]) as u16
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const RGB565: [(u32, u32); 4] = [(11, 5), (5, 6), (0, 5), (0, 0)];

    fn panel(bits_per_pixel: u32, fields: [(u32, u32); 4]) -> (FixedInfo, VariableInfo) {
        let [red, green, blue, alpha] =
            fields.map(|(offset, length)| BitField { offset, length, reversed: 0 });
        let fixed = FixedInfo {
            visual: sys::VISUAL_TRUE_COLOUR,
            memory_length: 4 << 20,
            ..FixedInfo::default()
        };
        let variable = VariableInfo {
            width: 480,
            height: 800,
            bits_per_pixel,
            red_green_blue: [red, green, blue],
            alpha,
            ..VariableInfo::default()
        };
        (fixed, variable)
    }

    #[test]
    fn padded_rows_panning_and_unaligned_memory_are_honoured() {
        let (fixed, variable) = panel(16, RGB565);
        let fixed = FixedInfo { line_length: 1024, memory_start: 0x8000_0100, ..fixed };
        let variable = VariableInfo { x_offset: 8, y_offset: 800, ..variable };
        let layout = Layout::new(&fixed, &variable, 4096).unwrap();
        let start = 0x100 + 800 * 1024 + 16;
        assert_eq!((layout.stride, layout.visible), (1024, start..start + 799 * 1024 + 960));
    }

    #[test]
    fn pixels_follow_the_bit_fields() {
        let cases: [(_, _, u32); 9] = [
            (8, [(5, 3), (2, 3), (0, 2), (0, 0)], 0b1111_0001),
            (16, RGB565, 0xfc08),
            (16, [(0, 5), (5, 6), (11, 5), (0, 0)], 0x441f),
            (15, [(10, 5), (5, 5), (0, 5), (15, 1)], 0xfe08),
            (24, [(16, 8), (8, 8), (0, 8), (0, 0)], 0xff_8040),
            (24, [(0, 8), (8, 8), (16, 8), (0, 0)], 0x40_80ff),
            (32, [(16, 8), (8, 8), (0, 8), (24, 8)], 0xffff_8040),
            (32, [(8, 8), (16, 8), (24, 8), (0, 0)], 0x4080_ff00),
            (32, [(20, 10), (10, 10), (0, 10), (0, 0)], 0x3fc8_0100),
        ];
        for (bits, fields, expected) in cases {
            let (fixed, variable) = panel(bits, fields);
            let format = Layout::new(&fixed, &variable, 4096).unwrap().format;
            let bytes = format.bytes_per_pixel();
            let mut row = vec![0xee; 8 * bytes];
            format.convert(&[0x00ff_8040; 7], &mut row);
            let expected = [expected.to_le_bytes()[..bytes].repeat(7), vec![0xee; bytes]].concat();
            assert_eq!(row, expected, "{bits} bits, {fields:?}");
        }
    }

    #[test]
    fn a_driver_that_reports_nonsense_is_refused() {
        let refusal = |(fixed, variable)| Layout::new(&fixed, &variable, 4096).err().unwrap();
        assert!(refusal(panel(4, RGB565)).contains("4 bits a pixel"));
        assert!(refusal(panel(8, RGB565)).contains("make no sense"));
        assert!(refusal(panel(16, [(0, 0); 4])).contains("make no sense"));
        let (fixed, variable) = panel(16, RGB565);
        assert!(
            refusal((FixedInfo { line_length: 958, ..fixed }, variable)).contains("do not fit")
        );
        let panned_away = VariableInfo { y_offset: u32::MAX, ..variable };
        assert!(refusal((fixed, panned_away)).contains("do not fit"));
    }

    #[test]
    fn a_grey_panel_gets_the_brightness() {
        let (fixed, variable) = panel(8, [(0, 8), (0, 8), (0, 8), (0, 0)]);
        let layout = Layout::new(&fixed, &VariableInfo { grayscale: 1, ..variable }, 4096).unwrap();
        let mut row = [1; 5];
        layout.format.convert(&[0, 0x00_00ff, 0xff_0000, 0x00_ff00, 0xff_ffff], &mut row);
        assert_eq!(row, [0, 28, 76, 149, 255]);
    }
}
