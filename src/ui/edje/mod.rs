//! Edje objects among a pane's text: their channels, and what passes over them.

mod pointing;

use std::collections::VecDeque;
use std::rc::{Rc, Weak};

use rushlight_media::Size;
use rushlight_media::edje::Reply;

pub(super) use self::pointing::ObjectPointer;
use super::pane::Pane;
use super::{Effect, JobKind, PaneId, Workspace};
use crate::term::{EdjeRequest, Original};

/// Of a pane, and as many subscriptions. Past it the oldest is forgotten.
const MAX_CHANNELS: usize = 256;

struct Channel {
    name: String,
    original: Weak<Original>,
    /// As it was announced, for starting it out of sight.
    size: Size,
}

struct Subscription {
    channel: String,
    /// The job that was in the foreground when it was asked for.
    job: u32,
}

#[derive(Default)]
pub(super) struct Channels {
    named: VecDeque<Channel>,
    subscriptions: VecDeque<Subscription>,
}

fn push_bounded<T>(queue: &mut VecDeque<T>, item: T) {
    if queue.len() == MAX_CHANNELS {
        queue.pop_front();
    }
    queue.push_back(item);
}

impl Channels {
    fn unsubscribe(&mut self, channel: &str) {
        self.subscriptions.retain(|it| it.channel != channel);
    }

    fn subscription_to(&self, original: &Rc<Original>) -> Option<&Subscription> {
        let named = self.named.iter().find(|it| it.original.as_ptr() == Rc::as_ptr(original))?;
        self.subscriptions.iter().find(|it| it.channel == named.name)
    }
}

impl Workspace {
    pub(super) fn follow_edje_setting(&mut self) {
        let allowed = self.settings.media.edje;
        self.store.allow_objects(allowed);
        if !allowed {
            self.panes.values_mut().for_each(|pane| pane.channels.subscriptions.clear());
        }
    }

    pub(super) fn edje_request(&mut self, id: PaneId, request: EdjeRequest) {
        let Some(pane) = self.panes.get_mut(&id) else { return };
        match request {
            EdjeRequest::Name { channel: name, original, size } => {
                self.store.wake_object(&original, size);
                let named = &mut pane.channels.named;
                named.retain(|it| it.name != name && it.original.strong_count() > 0);
                push_bounded(named, Channel { name, original: Rc::downgrade(&original), size });
            }
            EdjeRequest::Command { channel, lines } => {
                if let Some(named) = pane.channels.named.iter().find(|it| it.name == channel)
                    && let Some(original) = named.original.upgrade()
                    && let Some(object) = self.store.wake_object(&original, named.size)
                {
                    object.command(&lines);
                }
            }
            // What was asked while they were off must not come to life later.
            EdjeRequest::Subscribe(_) if !self.settings.media.edje => {}
            EdjeRequest::Subscribe(channel) => {
                pane.channels.unsubscribe(&channel);
                // A shell would run each line of a reply.
                if let Some(job) = foreground_program(pane) {
                    push_bounded(&mut pane.channels.subscriptions, Subscription { channel, job });
                }
            }
            EdjeRequest::Unsubscribe(channel) => pane.channels.unsubscribe(&channel),
            EdjeRequest::UnsubscribeAll => pane.channels.subscriptions.clear(),
        }
    }

    pub(super) fn pass_on_replies(&mut self, original: &Rc<Original>, replies: &[Reply]) {
        for (&id, pane) in &self.panes {
            if let Some(Subscription { channel, job }) = pane.channels.subscription_to(original)
                && foreground_program(pane) == Some(*job)
            {
                let replies = replies.iter().map(|reply| reply.escape(channel)).collect();
                self.effects.push(Effect::ReplyToJob { pane: id, job: *job, replies });
            }
        }
    }
}

/// The job that has the terminal, unless that is a shell.
fn foreground_program(pane: &Pane) -> Option<u32> {
    let processes = pane.processes.as_ref()?;
    let is_users_shell = pane.launch.command.is_empty() && processes.job().is_none();
    let job = processes.foreground().filter(|_| !is_users_shell)?;
    (processes.job_kind(job) == JobKind::Other).then_some(job)
}
