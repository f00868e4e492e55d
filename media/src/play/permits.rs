//! The limits on how much plays at once.

use std::sync::Arc;

use crate::{Scale, limits};

/// Counts the running players and their scheduler threads, to limit both. A thread lingers for a
/// moment after its player has stopped.
#[derive(Default)]
pub struct Permits {
    players: Arc<()>,
    schedulers: Arc<()>,
}

/// Each permit is one reference to a counter, and is given back by being dropped.
pub type Permit = Arc<()>;

impl Permits {
    /// Reserves room for a player. One with large frames takes several permits, which bounds the
    /// memory of all players together.
    pub fn for_player(&self, scale: Scale) -> Option<Vec<Permit>> {
        let count = scale.most_frame_pixels().div_ceil(limits::PERMIT_PIXELS).max(1);
        (0..count).map(|_| take(&self.players, limits::RUNNING_PLAYERS)).collect()
    }

    pub fn for_scheduler(&self) -> Option<Permit> {
        take(&self.schedulers, 4 * limits::RUNNING_PLAYERS)
    }
}

fn take(counter: &Arc<()>, limit: usize) -> Option<Permit> {
    (Arc::strong_count(counter) <= limit).then(|| counter.clone())
}
