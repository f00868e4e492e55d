//! The commands that a program sends to an object, one word a line.

use std::iter::{Peekable, from_fn};
use std::str::FromStr;

const LINE_ENDS: [char; 2] = ['\r', '\n'];
/// Drags are reported in thousandths.
pub const THOUSAND: f64 = 1000.0;

#[derive(Debug, PartialEq)]
pub enum Command<'a> {
    Text { part: &'a str, text: &'a str },
    Emit { signal: &'a str, source: &'a str },
    Drag { part: &'a str, property: DragProperty, x: f64, y: f64 },
    Channel(&'a str),
    Message(Message),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DragProperty {
    Value,
    Size,
    Step,
    Page,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Item {
    String,
    Int,
    Float,
}

/// One of Edje's ten types of message.
#[derive(Debug, PartialEq)]
pub struct Shape {
    pub name: &'static str,
    /// Its `Edje_Message_Type`.
    pub code: i32,
    /// A string comes before the items.
    pub has_heading: bool,
    pub item: Item,
    /// Any number of items, not just one.
    pub is_set: bool,
}

const fn shape(name: &'static str, code: i32, heading: bool, item: Item, is_set: bool) -> Shape {
    Shape { name, code, has_heading: heading, item, is_set }
}

pub const SHAPES: &[Shape] = &[
    shape("string", 2, false, Item::String, false),
    shape("int", 3, false, Item::Int, false),
    shape("float", 4, false, Item::Float, false),
    shape("string_set", 5, false, Item::String, true),
    shape("int_set", 6, false, Item::Int, true),
    shape("float_set", 7, false, Item::Float, true),
    shape("string_int", 8, true, Item::Int, false),
    shape("string_float", 9, true, Item::Float, false),
    shape("string_int_set", 10, true, Item::Int, true),
    shape("string_float_set", 11, true, Item::Float, true),
];

#[derive(Debug, PartialEq)]
pub enum Value {
    String(String),
    Int(i32),
    Float(f64),
}

#[derive(Debug, PartialEq)]
pub struct Message {
    pub id: i32,
    pub shape: &'static Shape,
    /// The heading and the items, as the shape has them.
    pub values: Vec<Value>,
}

/// The first line that is not empty, and all that follows it.
pub fn first_word(lines: &str) -> Option<(&str, &str)> {
    let lines = lines.trim_start_matches(LINE_ENDS);
    (!lines.is_empty()).then(|| lines.split_once(LINE_ENDS).unwrap_or((lines, "")))
}

/// What is unknown or malformed is passed over.
pub fn parse(lines: &str) -> impl Iterator<Item = Command<'_>> {
    let mut words = lines.split(LINE_ENDS).filter(|word| !word.is_empty()).peekable();
    from_fn(move || words.next().map(|name| command(name, &mut words))).flatten()
}

fn command<'a>(
    name: &str,
    words: &mut Peekable<impl Iterator<Item = &'a str>>,
) -> Option<Command<'a>> {
    Some(match name {
        // No word can be empty, so only the end of the commands can stand for no text.
        "text" => Command::Text { part: words.next()?, text: words.next().unwrap_or_default() },
        "emit" => Command::Emit { signal: words.next()?, source: words.next().unwrap_or_default() },
        "chid" => Command::Channel(words.next()?),
        "drag" => {
            let part = words.next()?;
            let property = words.next()?;
            let property = match property {
                "value" => DragProperty::Value,
                "size" => DragProperty::Size,
                "step" => DragProperty::Step,
                "page" => DragProperty::Page,
                _ => return None,
            };
            Command::Drag { part, property, x: share(words.next()?)?, y: share(words.next()?)? }
        }
        "message" => Command::Message(message(words)?),
        _ => return None,
    })
}

fn message<'a>(words: &mut Peekable<impl Iterator<Item = &'a str>>) -> Option<Message> {
    let id = number(words.next()?)?;
    let name = words.next()?;
    let shape = SHAPES.iter().find(|shape| shape.name == name)?;
    let mut take = |item| {
        let word = *words.peek()?;
        let value = match item {
            Item::String => Value::String(word.to_owned()),
            Item::Int => Value::Int(number(word)?),
            Item::Float => Value::Float(finite(word)?),
        };
        words.next().and(Some(value))
    };
    let mut values = if shape.has_heading { vec![take(Item::String)?] } else { Vec::new() };
    if shape.is_set {
        values.extend(from_fn(|| take(shape.item)))
    } else {
        values.push(take(shape.item)?)
    }
    Some(Message { id, shape, values })
}

fn number<T: FromStr>(word: &str) -> Option<T> {
    word.trim().parse().ok()
}

fn finite(word: &str) -> Option<f64> {
    number(word).filter(|value: &f64| value.is_finite())
}

/// No share is above 1, so a greater whole number is in thousandths, as replies have it.
fn share(word: &str) -> Option<f64> {
    match number::<i32>(word) {
        Some(whole) if whole.unsigned_abs() > 1 => Some(f64::from(whole) / THOUSAND),
        _ => finite(word),
    }
}
