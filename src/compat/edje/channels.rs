//! The names by which a pane's program speaks to its objects, and hears from them.

use std::collections::VecDeque;

use rushlight_backends::Size;
use rushlight_media::edje::Reply;

use crate::session::{Input, JobKind, Pane, PaneCommand};
use crate::term::{EdjeRequest, PictureId, WeakPictureId};
use crate::ui::{Commands, View};

/// Of a pane, and as many subscriptions. Past it the oldest is forgotten.
const MAX_CHANNELS: usize = 256;

struct Channel {
    name: String,
    picture: WeakPictureId,
    /// As it was announced, for starting it out of sight.
    size: Size,
}

struct Subscription {
    channel: String,
    /// The job that was in the foreground when it was asked for.
    job: u32,
}

#[derive(Default)]
pub struct Channels {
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
    pub fn unsubscribe_all(&mut self) {
        self.subscriptions.clear();
    }

    pub fn request(&mut self, request: &EdjeRequest, pane: &Pane, view: &View, out: &mut Commands) {
        match request.clone() {
            EdjeRequest::Name { channel: name, picture, size } => {
                self.named.retain(|it| it.name != name && it.picture.upgrade().is_some());
                push_bounded(&mut self.named, Channel { name, picture: picture.downgrade(), size });
                out.session(move |session| _ = session.store_mut().wake_object(&picture, size));
            }
            EdjeRequest::Command { channel, lines } => {
                let Some(named) = self.named.iter().find(|it| it.name == channel) else { return };
                let Some(picture) = named.picture.upgrade() else { return };
                let size = named.size;
                out.session(move |session| {
                    if let Some(object) = session.store_mut().wake_object(&picture, size) {
                        object.command(&lines);
                    }
                });
            }
            // What was asked while they were off must not come to life later.
            EdjeRequest::Subscribe(_) if !view.settings().media.edje => {}
            EdjeRequest::Subscribe(channel) => {
                self.subscriptions.retain(|it| it.channel != channel);
                // A shell would run each line of a reply.
                if let Some(job) = foreground_program(pane) {
                    push_bounded(&mut self.subscriptions, Subscription { channel, job });
                }
            }
            EdjeRequest::Unsubscribe(channel) => {
                self.subscriptions.retain(|it| it.channel != channel)
            }
            EdjeRequest::UnsubscribeAll => self.unsubscribe_all(),
        }
    }

    /// Sends what an object has said to the job that has subscribed to it.
    pub fn pass_on(&self, picture: &PictureId, replies: &[Reply], pane: &Pane, out: &mut Commands) {
        if let Some(named) =
            self.named.iter().find(|it| it.picture.upgrade().as_ref() == Some(picture))
            && let Some(&Subscription { ref channel, job }) =
                self.subscriptions.iter().find(|it| it.channel == named.name)
            && foreground_program(pane) == Some(job)
        {
            let replies = replies.iter().map(|reply| reply.escape(channel)).collect();
            out.pane(pane.id(), PaneCommand::Send(Input::JobReplies { job, replies }));
        }
    }
}

/// The job that has the terminal, unless that is a shell.
fn foreground_program(pane: &Pane) -> Option<u32> {
    let processes = pane.processes()?;
    if pane.launch().command.is_empty() && processes.job().is_none() {
        return None;
    }
    processes.foreground().filter(|&job| processes.job_kind(job) == JobKind::Other)
}
