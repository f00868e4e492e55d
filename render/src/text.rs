//! Measuring text that is not in a terminal's cells, such as titles and menu labels.

use unicode_segmentation::UnicodeSegmentation;

use rushlight_term::cluster_width;

/// Each grapheme cluster with the cells that it takes. Control characters are left out.
pub fn clusters(text: &str) -> impl DoubleEndedIterator<Item = (&str, usize)> {
    let visible = text.graphemes(true).filter(|cluster| !cluster.starts_with(char::is_control));
    visible.map(|cluster| (cluster, cluster_width(cluster)))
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
