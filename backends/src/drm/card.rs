//! Finding and opening graphics cards.

use std::fmt;
use std::fs::File;
use std::io;
use std::io::ErrorKind::{Interrupted, WouldBlock};
use std::os::fd::{AsFd, BorrowedFd};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use ::drm::Device as _;

use crate::Error;
use crate::console::Lease;
use crate::console::device::{self, Access};
use crate::console::sysfs::{attribute, sysfs_folder};

/// A driver that is always interrupted must not hold up the event loop.
const MAX_RESTARTS: usize = 100;

/// Clones share one descriptor, which closes with the last of them.
#[derive(Clone)]
pub(super) struct Card {
    file: Rc<File>,
    /// Present if a seat manager has lent the card.
    lease: Option<Rc<Lease>>,
    path: Rc<Path>,
}

impl Card {
    pub(super) fn open(path: &Path, access: &Access) -> Result<Self, Error> {
        let (file, lease) =
            access.open(path).map_err(|cause| device::explain(path, &cause, "video"))?;
        Ok(Self { file: Rc::new(file), lease: lease.map(Rc::new), path: path.into() })
    }

    /// A seat manager does this itself for the cards that it lends.
    pub(super) fn take_control(&self) -> io::Result<()> {
        if self.lease.is_some() || self.is_own_master() {
            return Ok(());
        }
        restarting(|| self.acquire_master_lock())
    }

    /// Before Linux 5.8 only root may ask to be the master or to stop being it, but anyone becomes
    /// it by opening a free card. Only a master is told that this token is not valid.
    pub(super) fn is_own_master(&self) -> bool {
        let answer = drm_ffi::auth::auth_magic_token(self.as_fd(), 0);
        self.lease.is_none()
            && answer.is_err_and(|cause| cause.kind() == io::ErrorKind::InvalidInput)
    }

    /// How many bits of grey its panel has, or 0 for colour. These drivers take colour and cut it.
    pub(super) fn grey_bits(&self) -> u8 {
        let Ok(driver) = self.get_driver() else { return 0 };
        let folder = sysfs_folder(&self.path, "drm").unwrap_or_default();
        let chip = attribute(&folder, "device/modalias").unwrap_or_default();
        grey_bits_of(&driver.name().to_string_lossy(), &chip)
    }

    pub(super) fn give_up_control(&self) {
        if self.lease.is_none() {
            // The caller closes a card that refuses.
            let _ = restarting(|| self.release_master_lock());
        }
    }

    /// `attempt` goes between "cannot" and the card's path.
    pub(super) fn failure(&self, attempt: &str, cause: impl fmt::Display) -> Error {
        Error::caused(format_args!("cannot {attempt} {}", self.path.display()), cause)
    }
}

impl AsFd for Card {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.file.as_fd()
    }
}

impl ::drm::Device for Card {}
impl ::drm::control::Device for Card {}

/// One driver serves three families of Solomon's chips, of which the last has colour.
fn grey_bits_of(driver: &str, chip: &str) -> u8 {
    match driver {
        "ssd130x" if chip.contains("ssd133") => 0,
        "ssd130x" if chip.contains("ssd132") => 4,
        "ssd130x" | "repaper" | "sharp_memory_display" => 1,
        "st7586" => 2,
        _ => 0,
    }
}

/// Drivers expect a call that ends in EINTR or EAGAIN to be made again, which the drm crate
/// leaves to us.
pub(super) fn restarting<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    for _ in 0..MAX_RESTARTS {
        match call() {
            Err(cause) if matches!(cause.kind(), Interrupted | WouldBlock) => {}
            outcome => return outcome,
        }
    }
    call()
}

/// The card that the user has `named`, or else those of the first seat, starting with the one that
/// the firmware used. There is at least one.
pub(super) fn candidates(named: Option<&Path>) -> Result<Vec<PathBuf>, Error> {
    if let Some(path) = named {
        return Ok(vec![path.to_owned()]);
    }
    let mut cards = scan().map_err(|cause| Error::caused("cannot list graphics cards", cause))?;
    cards.retain(|card| card.property_value("ID_SEAT").is_none_or(|seat| seat == "seat0"));
    cards.sort_by_key(|card| (!showed_the_boot(card), card.sysnum()));
    // Connectors are named like their card, but have no node.
    let paths: Vec<_> = cards.iter().filter_map(|card| Some(card.devnode()?.to_owned())).collect();
    if paths.is_empty() {
        return Err(Error::new("there is no graphics card in /dev/dri")
            .advise("Load the card's kernel driver, and boot without nomodeset"));
    }
    Ok(paths)
}

fn scan() -> io::Result<Vec<udev::Device>> {
    let mut enumerator = udev::Enumerator::new()?;
    enumerator.match_subsystem("drm")?;
    enumerator.match_sysname("card[0-9]*")?;
    Ok(enumerator.scan_devices()?.collect())
}

fn showed_the_boot(card: &udev::Device) -> bool {
    let slot = card.parent_with_subsystem("pci").ok().flatten();
    slot.is_some_and(|slot| slot.attribute_value("boot_vga").is_some_and(|value| value == "1"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solomons_families_have_their_own_depths() {
        assert_eq!(
            ["spi:ssd1306", "of:NoledT(null)Csolomon,ssd1327", "spi:ssd1331"]
                .map(|chip| grey_bits_of("ssd130x", chip)),
            [1, 4, 0]
        );
    }

    #[test]
    fn only_an_interrupted_call_is_made_again_and_not_for_ever() {
        let outcome = |kind: io::ErrorKind, times| {
            let mut failures = std::iter::repeat_n(kind, times);
            restarting(|| failures.next().map_or(Ok(()), |kind| Err(kind.into())))
                .map_err(|it| it.kind())
        };
        assert_eq!(outcome(Interrupted, MAX_RESTARTS), Ok(()));
        assert_eq!(outcome(WouldBlock, 1), Ok(()));
        assert_eq!(outcome(Interrupted, MAX_RESTARTS + 1), Err(Interrupted));
        assert_eq!(outcome(io::ErrorKind::ResourceBusy, 1), Err(io::ErrorKind::ResourceBusy));
    }
}
