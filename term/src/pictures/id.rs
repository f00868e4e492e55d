//! The handle by which a terminal, its caller and a picture store name a picture.

use std::fmt;
use std::rc::{Rc, Weak};
use std::sync::atomic::{AtomicU64, Ordering};

/// Names a picture, and keeps it in use: a store may forget the picture once every clone of its id
/// has been dropped.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PictureId(Rc<u64>);

impl PictureId {
    /// An id that differs from all others in this process.
    #[expect(clippy::new_without_default, reason = "no two calls give the same value")]
    pub fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Self(Rc::new(NEXT.fetch_add(1, Ordering::Relaxed)))
    }

    pub fn number(&self) -> u64 {
        *self.0
    }

    pub fn downgrade(&self) -> WeakPictureId {
        WeakPictureId { number: self.number(), handle: Rc::downgrade(&self.0) }
    }
}

impl fmt::Debug for PictureId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "PictureId({})", self.number())
    }
}

/// Names a picture without keeping it in use.
#[derive(Clone, Debug)]
pub struct WeakPictureId {
    number: u64,
    handle: Weak<u64>,
}

impl WeakPictureId {
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Whether anything still holds the [`PictureId`].
    pub fn is_alive(&self) -> bool {
        self.handle.strong_count() > 0
    }

    pub fn upgrade(&self) -> Option<PictureId> {
        self.handle.upgrade().map(PictureId)
    }
}

impl PartialEq for WeakPictureId {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl Eq for WeakPictureId {}
