//! Bytes that the child has not taken yet.

use std::collections::VecDeque;
use std::io::{ErrorKind, Write};
use std::rc::Rc;

/// Room for two of the largest pastes.
pub const MAX_QUEUED_INPUT: usize = 512 << 20;
/// A child that asks questions and reads no answers gets no more than this.
pub const MAX_QUEUED_REPLIES: usize = 1 << 20;
/// Smaller pieces are joined, so that the queue's own size stays small beside its contents.
const JOINED_BYTES: usize = 4096;

struct Chunk {
    bytes: Rc<Vec<u8>>,
    is_reply: bool,
}

#[derive(Default)]
pub(super) struct Outbox {
    chunks: VecDeque<Chunk>,
    /// Of the first chunk.
    written: usize,
    input_bytes: usize,
    reply_bytes: usize,
}

impl Outbox {
    pub(super) fn is_empty(&self) -> bool {
        self.chunks.is_empty()
    }

    pub(super) fn input_bytes(&self) -> usize {
        self.input_bytes
    }

    pub(super) fn contents(&self) -> Vec<u8> {
        let chunks: Vec<&[u8]> = self.chunks.iter().map(|chunk| &chunk.bytes[..]).collect();
        chunks.concat().split_off(self.written)
    }

    /// Takes all of the parts or none.
    pub(super) fn push_input<const N: usize>(&mut self, parts: [Rc<Vec<u8>>; N]) -> bool {
        let length: usize = parts.iter().map(|part| part.len()).sum();
        let fits = self.input_bytes + length <= MAX_QUEUED_INPUT;
        if fits {
            parts.into_iter().for_each(|bytes| self.push(Chunk { bytes, is_reply: false }));
        }
        fits
    }

    pub(super) fn push_replies(&mut self, bytes: Vec<u8>) {
        if self.reply_bytes < MAX_QUEUED_REPLIES {
            self.push(Chunk { bytes: bytes.into(), is_reply: true });
        }
    }

    fn count(&mut self, is_reply: bool) -> &mut usize {
        if is_reply { &mut self.reply_bytes } else { &mut self.input_bytes }
    }

    fn push(&mut self, chunk: Chunk) {
        *self.count(chunk.is_reply) += chunk.bytes.len();
        match self.chunks.back_mut() {
            _ if chunk.bytes.is_empty() => {}
            Some(last)
                if last.is_reply == chunk.is_reply
                    && last.bytes.len() + chunk.bytes.len() <= JOINED_BYTES =>
            {
                Rc::make_mut(&mut last.bytes).extend_from_slice(&chunk.bytes);
            }
            _ => self.chunks.push_back(chunk),
        }
    }

    /// Writes until the child's side is full, or for one turn of the event loop.
    pub(super) fn write_to(&mut self, mut child: impl Write) {
        const TURN_BYTES: usize = 64 << 10;
        while let Some(Chunk { bytes, is_reply }) = self.chunks.front() {
            let rest = &bytes[self.written..];
            let is_reply = *is_reply;
            let count = match child.write(&rest[..rest.len().min(TURN_BYTES)]) {
                Ok(count) => count,
                Err(error)
                    if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) =>
                {
                    return;
                }
                // Nobody will ever read it.
                Err(_) => return *self = Self::default(),
            };
            let finished = count == rest.len();
            *self.count(is_reply) -= count;
            if !finished {
                return self.written += count;
            }
            self.chunks.pop_front();
            self.written = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drain(outbox: &mut Outbox) -> Vec<u8> {
        let mut taken = Vec::new();
        while !outbox.is_empty() {
            let mut room = [0; 1000];
            let mut child = &mut room[..];
            outbox.write_to(&mut child);
            let unused = child.len();
            taken.extend_from_slice(&room[..room.len() - unused]);
        }
        taken
    }

    #[test]
    fn input_and_replies_arrive_whole_and_in_order() {
        let mut outbox = Outbox::default();
        let paste = vec![b'p'; 100_000];
        assert!(
            outbox.push_input([b"a".to_vec().into()]) && outbox.push_input([paste.clone().into()])
        );
        outbox.push_replies(b"R".to_vec());
        assert!(outbox.push_input([b"z".to_vec().into()]));
        assert_eq!(drain(&mut outbox), [&b"a"[..], &paste, b"Rz"].concat());
    }

    #[test]
    fn unread_replies_stop_at_the_limit_while_input_goes_on() {
        let mut outbox = Outbox::default();
        (0..MAX_QUEUED_REPLIES).for_each(|_| outbox.push_replies(b"\x1b[0n".to_vec()));
        assert!(outbox.push_input([b"typed".to_vec().into()]));
        let taken = drain(&mut outbox);
        assert_eq!(taken.len(), MAX_QUEUED_REPLIES + 5);
        assert!(taken.ends_with(b"\x1b[0ntyped"));
        outbox.push_replies(b"again".to_vec());
        assert_eq!(drain(&mut outbox), b"again");
    }

    #[test]
    fn a_long_paste_is_not_copied() {
        let (mut outbox, paste) = (Outbox::default(), Rc::new(vec![0; 100_000]));
        assert!(outbox.push_input([vec![0].into(), Rc::clone(&paste), vec![0].into()]));
        assert_eq!(Rc::strong_count(&paste), 2);
    }

    #[test]
    fn input_past_the_limit_is_refused_whole() {
        let mut outbox = Outbox::default();
        assert!(outbox.push_input([vec![0; MAX_QUEUED_INPUT].into()]));
        assert!(!outbox.push_input([vec![0].into()]));
    }
}
