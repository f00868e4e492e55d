//! What an object says, and the escape that tells it to the program.

use serde::{Deserialize, Serialize};

use super::command::{Message, THOUSAND, Value};

/// A signal, drag or message from an object. Its text is cleaned again on the terminal's side,
/// because the helper has run hostile scripts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reply {
    topic: Topic,
    /// The fields, one on each line.
    lines: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Topic {
    Signal,
    Drag,
    Message,
}

/// Replaces control characters, which could end the field or the escape, or interrupt the program.
fn plain(field: &str) -> String {
    field.replace(char::is_control, " ")
}

impl Reply {
    fn new(topic: Topic, fields: impl IntoIterator<Item = String>) -> Self {
        let fields: Vec<_> = fields.into_iter().map(|field| plain(&field)).collect();
        Self { topic, lines: fields.join("\n") }
    }

    pub(super) fn signal(signal: String, source: String) -> Self {
        Self::new(Topic::Signal, [signal, source])
    }

    pub(super) fn drag(signal: String, part: String, place: [f64; 2]) -> Self {
        let [x, y] = place.map(|share| ((share * THOUSAND).round() as i32).to_string());
        Self::new(Topic::Drag, [signal, part, x, y])
    }

    pub(super) fn message(Message { id, shape, values }: Message) -> Self {
        let values = values.into_iter().map(|value| match value {
            Value::String(text) => text,
            Value::Int(number) => number.to_string(),
            // Scripts work in single precision, so further digits are noise.
            Value::Float(number) => (number as f32).to_string(),
        });
        Self::new(Topic::Message, [id.to_string(), shape.name.to_owned()].into_iter().chain(values))
    }

    pub(super) fn byte_count(&self) -> usize {
        self.lines.len()
    }

    pub fn escape(&self, channel: &str) -> String {
        let topic = match self.topic {
            Topic::Signal => "signal",
            Topic::Drag => "",
            Topic::Message => "message",
        };
        let fields: Vec<_> = self.lines.split('\n').map(plain).collect();
        format!("\x1b}}{topic};{}\n{}\0", plain(channel), fields.join("\n"))
    }
}
