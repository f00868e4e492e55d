//! Putting the looks of a row in the order in which they are shown.

use rushlight_term::RowOrder;

use super::look::{ClusterTable, GlyphKey, Look};

/// Gives letters their joined forms, and brackets their mirror images.
pub(super) fn take_forms(order: &RowOrder, looks: &mut [Look], table: &mut ClusterTable) {
    for cell in &order.cells {
        let glyph = &mut looks[cell.index].glyph;
        // Concealed text has no glyph, and must get none.
        if let Some(form) = cell.form.as_ref().filter(|_| *glyph != GlyphKey::NONE) {
            *glyph = glyph.with_cluster(form, glyph.cells(), table);
        }
    }
}

pub(super) fn reorder(order: &RowOrder, looks: &mut [Look]) {
    let stored = looks.to_vec();
    for (look, cell) in looks.iter_mut().zip(&order.cells) {
        *look = stored[cell.index];
        if cell.is_rtl {
            look.marks = look.marks.facing_left();
        }
    }
}
