//! The forms that characters take in right-to-left text.

use unicode_joining_type::{JoiningType, get_joining_type};

const JOINER: char = '\u{200d}';
const NON_JOINER: char = '\u{200c}';

/// Pairs of box characters that are each other's mirror images.
const BOXES: &str =
    "┌┐┍┑┎┒┏┓└┘┕┙┖┚┗┛├┤┝┥┞┦┟┧┠┨┡┩┢┪┣┫┭┮┱┲┵┶┹┺┽┾╃╄╅╆╉╊╒╕╓╖╔╗╘╛╙╜╚╝╞╡╟╢╠╣╭╮╯╰╱╲╴╶╸╺╼╾";

pub(super) fn mirrored(cluster: &str, with_boxes: bool) -> Option<String> {
    let mut characters = cluster.chars();
    let first = characters.next()?;
    let twin = match BOXES.chars().position(|it| it == first) {
        Some(place) if with_boxes => BOXES.chars().nth(place ^ 1)?,
        _ => unicode_bidi_mirroring::get_mirrored(first)?,
    };
    Some([twin].into_iter().chain(characters).collect())
}

/// A letter with a joiner on each side on which it meets its neighbour. With those, a font shapes
/// the letter alone as it would within its word.
pub(super) fn joined(left: &str, cluster: &str, right: &str) -> Option<String> {
    if !cluster.starts_with(super::may_be_rtl) {
        return None;
    }
    let before = (reaches_left(right) && reaches_right(cluster)).then_some(JOINER);
    let after = (reaches_left(cluster) && reaches_right(left)).then_some(JOINER);
    before.or(after)?;
    Some(before.into_iter().chain(cluster.chars()).chain(after).collect())
}

fn joining_type(cluster: &str) -> JoiningType {
    cluster.chars().next().map_or(JoiningType::NonJoining, get_joining_type)
}

fn reaches_left(cluster: &str) -> bool {
    use JoiningType::*;
    matches!(joining_type(cluster), DualJoining | LeftJoining | JoinCausing)
        && !cluster.contains(NON_JOINER)
}

fn reaches_right(cluster: &str) -> bool {
    use JoiningType::*;
    matches!(joining_type(cluster), DualJoining | RightJoining | JoinCausing)
}
