//! Receiving a file from `tysend`. The sender waits for one reply to its offer and one to each
//! block, and no reply is sent that it is not waiting for.

use std::path::{Path, PathBuf};

use rushlight_config::expand_home;

use super::card::Card;
use super::file_name::safe_name;
use crate::term::Transfer;
use crate::ui::button::Button;
use crate::ui::paragraph::wrap;
use crate::ui::{Effect, Machine, PaneId, Workspace};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(test, derive(Default))]
pub struct TransferId(PaneId, u64);

/// A step in writing a file that is being received.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StoreStep {
    /// The name has no directories.
    Begin {
        folder: PathBuf,
        name: String,
        size: u64,
    },
    Append(Vec<u8>),
    /// The file gets its name, or a numbered one if that is taken.
    Finish,
    /// The only step that is not answered.
    Discard,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stored {
    /// `Begin` or `Append` is done.
    Part,
    Whole(PathBuf),
    /// Nothing is left of the file.
    Failed {
        name: String,
        cause: String,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Named,
    Asked,
    Receiving,
    /// The sender will be told when it next waits.
    Stopped,
}

pub(super) struct Incoming {
    id: TransferId,
    stage: Stage,
    name: String,
    folder: PathBuf,
    size: u64,
    received: u64,
    /// Replies that the sender is waiting for.
    owed: u32,
}

impl Incoming {
    pub(super) fn is_shown(&self) -> bool {
        matches!(self.stage, Stage::Asked | Stage::Receiving)
    }

    pub(super) fn card(
        &self,
        cells: usize,
        machine: &Machine,
        refuse: impl Fn(&'static str) -> Button,
        agree: impl Fn(&'static str) -> Button,
    ) -> Card {
        let Self { name, size, received, .. } = self;
        let size_text = amount(*size);
        let folder = short_path(&self.folder, machine);
        if self.stage == Stage::Asked {
            return Card {
                title: format!("Receive {name}?"),
                details: wrap(&format!("{size_text}, to be saved in {folder}"), cells),
                progress: None,
                refuse: refuse("Refuse"),
                agree: Some(agree("Save")),
            };
        }
        Card {
            title: format!("Receiving {name}"),
            details: vec![format!("{} of {size_text}", amount(*received))],
            progress: Some(*received as f64 / (*size).max(1) as f64),
            refuse: refuse("Cancel"),
            agree: None,
        }
    }
}

impl Workspace {
    fn incoming(&mut self, id: PaneId) -> Option<&mut Incoming> {
        self.panes.get_mut(&id)?.asking.transfer.as_mut()
    }

    pub(in crate::ui) fn transfer_step(&mut self, id: PaneId, step: Transfer) {
        if let Transfer::Offer(name) = step {
            self.end_transfer(id, "the sender went on to another file");
            return self.take_offer(id, safe_name(&name));
        }
        let confirm = self.settings.security.confirm_files;
        let Some(incoming) = self.incoming(id) else { return };
        match (incoming.stage, step) {
            (Stage::Named, Transfer::Size(size)) => {
                incoming.stage = Stage::Asked;
                incoming.size = size;
                incoming.owed = 1;
                self.card_changed(id);
                if !confirm {
                    self.answer_transfer(id, true);
                }
            }
            (Stage::Receiving, Transfer::End) if incoming.received == incoming.size => {
                let finish = Effect::Store(incoming.id, StoreStep::Finish);
                self.effects.push(finish);
                self.forget_transfer(id);
            }
            (Stage::Receiving, Transfer::End) => {
                self.end_transfer(id, "it was shorter than the sender said");
            }
            (Stage::Receiving, step) => {
                incoming.owed = incoming.owed.saturating_add(1);
                let cause = match step {
                    Transfer::Data(block)
                        if block.len() as u64 <= incoming.size - incoming.received =>
                    {
                        incoming.received += block.len() as u64;
                        let append = Effect::Store(incoming.id, StoreStep::Append(block));
                        return self.effects.push(append);
                    }
                    Transfer::Data(_) => "it was longer than the sender said",
                    _ => "a block was damaged on the way",
                };
                self.stop_transfer(id, Some(cause));
            }
            (Stage::Stopped, Transfer::Data(_) | Transfer::Corrupt) => {
                incoming.owed = 1;
                self.stop_transfer(id, None);
            }
            // A sender that does not wait for the answer gets none.
            _ => self.forget_transfer(id),
        }
    }

    fn take_offer(&mut self, id: PaneId, name: String) {
        let folder = match self.settings.files.folder.as_str() {
            "" => self.machine.downloads.clone(),
            folder => expand_home(folder),
        };
        self.transfers_offered += 1;
        let transfer = TransferId(id, self.transfers_offered);
        if let Some(pane) = self.panes.get_mut(&id) {
            pane.asking.transfer = Some(Incoming {
                id: transfer,
                stage: Stage::Named,
                name,
                folder,
                size: 0,
                received: 0,
                owed: 0,
            });
        }
    }

    pub(super) fn answer_transfer(&mut self, id: PaneId, yes: bool) {
        let Some(incoming) = self.incoming(id) else { return };
        if !yes {
            self.stop_transfer(id, None);
        } else if incoming.stage == Stage::Asked {
            incoming.stage = Stage::Receiving;
            let folder = incoming.folder.clone();
            let name = incoming.name.clone();
            let begin =
                Effect::Store(incoming.id, StoreStep::Begin { folder, name, size: incoming.size });
            self.effects.push(begin);
        }
    }

    /// The answer to [`Effect::Store`].
    pub fn stored(&mut self, transfer: TransferId, outcome: Stored) {
        let TransferId(id, _) = transfer;
        let is_current = |it: &&mut Incoming| it.id == transfer && it.stage == Stage::Receiving;
        match (outcome, self.incoming(id).filter(is_current)) {
            (Stored::Part, Some(incoming)) => {
                incoming.owed = incoming.owed.saturating_sub(1);
                self.effects.push(Effect::TransferReply { pane: id, go_on: true });
            }
            (Stored::Part, None) => {}
            (Stored::Whole(path), _) => {
                self.notify(format!("Received {}", short_path(&path, &self.machine)));
            }
            (Stored::Failed { name, cause }, incoming) => {
                if incoming.is_some() {
                    self.stop_transfer(id, None);
                }
                self.warn(format!("Cannot save {name}: {cause}"));
            }
        }
    }

    /// Tells the sender to stop, now if it is waiting and otherwise after its next block.
    fn stop_transfer(&mut self, id: PaneId, cause: Option<&str>) {
        self.discard(id, cause);
        if self.incoming(id).is_some_and(|incoming| incoming.owed > 0) {
            self.effects.push(Effect::TransferReply { pane: id, go_on: false });
            self.forget_transfer(id);
        }
    }

    /// For when the sender has gone, so that there is nobody to tell.
    pub(in crate::ui) fn end_transfer(&mut self, id: PaneId, cause: &str) {
        self.discard(id, Some(cause));
        self.forget_transfer(id);
    }

    fn discard(&mut self, id: PaneId, cause: Option<&str>) {
        let Some(incoming) = self.incoming(id) else { return };
        if std::mem::replace(&mut incoming.stage, Stage::Stopped) == Stage::Receiving {
            let transfer = incoming.id;
            let name = incoming.name.clone();
            self.effects.push(Effect::Store(transfer, StoreStep::Discard));
            cause.inspect(|cause| self.warn(format!("{name} was not saved: {cause}")));
        }
        self.card_changed(id);
    }

    fn forget_transfer(&mut self, id: PaneId) {
        if self.panes.get_mut(&id).and_then(|pane| pane.asking.transfer.take()).is_some() {
            self.card_changed(id);
        }
    }
}

fn short_path(path: &Path, machine: &Machine) -> String {
    match machine.home.as_ref().and_then(|home| path.strip_prefix(home).ok()) {
        Some(rest) => format!("~/{}", rest.display()),
        None => path.display().to_string(),
    }
}

/// In decimal units, as file managers count.
fn amount(bytes: u64) -> String {
    let mut value = bytes as f64;
    let unit = ["kB", "MB", "GB", "TB", "PB", "EB"].into_iter().find(|_| {
        value /= 1000.0;
        value < 999.95
    });
    match bytes {
        1 => "1 byte".into(),
        ..1000 => format!("{bytes} bytes"),
        _ => format!("{value:.1} {}", unit.unwrap_or_default()),
    }
}

#[cfg(test)]
mod tests {
    use super::amount;

    #[test]
    fn amounts_take_the_nearest_unit() {
        let texts = [0, 1, 999, 1000, 999_999, 104_857_600, u64::MAX].map(amount);
        assert_eq!(
            texts,
            ["0 bytes", "1 byte", "999 bytes", "1.0 kB", "1.0 MB", "104.9 MB", "18.4 EB"]
        );
    }
}
