//! Measuring text that is not in a terminal's cells, such as titles and menu labels.

use std::borrow::Cow;

use unicode_segmentation::UnicodeSegmentation;

use rushlight_term::bidi::order_line;
use rushlight_term::cluster_width;

/// Each grapheme cluster with the cells that it takes. Control characters are left out.
pub fn clusters(text: &str) -> impl DoubleEndedIterator<Item = (&str, usize)> {
    let visible = text.graphemes(true).filter(|cluster| !cluster.starts_with(char::is_control));
    visible.map(|cluster| (cluster, cluster_width(cluster)))
}

/// The same from left to right, and in the forms in which they are drawn.
pub(super) fn shown_clusters(text: &str) -> Vec<(Cow<'_, str>, usize)> {
    let (texts, widths): (Vec<&str>, Vec<usize>) = clusters(text).unzip();
    let Some(order) = order_line(&texts) else {
        return texts.into_iter().map(Cow::from).zip(widths).collect();
    };
    order
        .into_iter()
        .map(|it| (it.form.map_or(texts[it.index].into(), Cow::from), widths[it.index]))
        .collect()
}

/// How many cells lie to the left of a caret that has this many bytes before it.
pub fn caret_cell(text: &str, caret: usize) -> usize {
    let (texts, widths): (Vec<&str>, Vec<usize>) = clusters(text).unzip();
    let count = clusters(&text[..caret]).count();
    let Some(order) = order_line(&texts) else { return widths.iter().take(count).sum() };
    // It follows the character before it, or at the start it leads the first.
    let place = order.iter().position(|it| it.index == count.saturating_sub(1)).unwrap_or(0);
    let is_at_right = order[place].is_rtl == (count == 0);
    order[..place + usize::from(is_at_right)].iter().map(|it| widths[it.index]).sum()
}

pub fn text_width(text: &str) -> usize {
    clusters(text).map(|(_, cells)| cells).sum()
}

/// `text`, with its end given up for an ellipsis if it is wider than `cells`.
pub fn ellipsize(text: &str, cells: usize) -> String {
    if text_width(text) <= cells {
        return text.to_owned();
    }
    let Some(room) = cells.checked_sub(1) else { return String::new() };
    fitting(clusters(text), room).chain(["…"]).collect()
}

/// As many of `clusters` as fit in `room` cells.
pub fn fitting<'a>(
    clusters: impl Iterator<Item = (&'a str, usize)>,
    mut room: usize,
) -> impl Iterator<Item = &'a str> {
    clusters.map_while(move |(cluster, width)| {
        room = room.checked_sub(width)?;
        Some(cluster)
    })
}
