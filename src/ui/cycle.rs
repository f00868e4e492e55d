//! Going round a list.

/// The place after or before `from`, in a list of `count`. That must not be 0.
pub fn step(from: usize, count: usize, forward: bool) -> usize {
    (from + if forward { 1 } else { count - 1 }) % count
}

/// Every place in turn, ending with `from`.
pub fn round(from: usize, count: usize, forward: bool) -> impl Iterator<Item = usize> {
    (0..count).scan(from, move |at, _| {
        *at = step(*at, count, forward);
        Some(*at)
    })
}
