//! Text in, cell-aligned glyph images out.
