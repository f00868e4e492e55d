//! Messages as Edje lays them out: a C struct of a heading, a count and items, each if it has any.

use std::ffi::{CString, c_int};

use super::library::{Handle, Text, c_string, owned};
use crate::edje::command::{Item, Message, SHAPES, Shape, Value};
use crate::limits;

/// Hands out the offsets of a struct's fields, in order.
#[derive(Default)]
struct Fields {
    end: usize,
}

impl Fields {
    fn next<T>(&mut self) -> usize {
        let offset = self.end.next_multiple_of(align_of::<T>());
        self.end = offset + size_of::<T>();
        offset
    }
}

/// A message laid out as a C struct, together with the strings that the struct points to.
#[derive(Default)]
pub struct Packed {
    words: Vec<u64>,
    fields: Fields,
    strings: Vec<CString>,
}

impl Packed {
    pub fn new(Message { shape, values, .. }: &Message) -> Self {
        let mut packed = Self::default();
        let (heading, items) = values.split_at(usize::from(shape.has_heading).min(values.len()));
        for value in heading {
            packed.push_value(value);
        }
        if shape.is_set {
            packed.push(items.len() as c_int);
        }
        for value in items {
            packed.push_value(value);
        }
        // Even an empty set is declared with one item.
        packed.words.push(0);
        packed
    }

    pub fn as_handle(&mut self) -> Handle {
        self.words.as_mut_ptr().cast()
    }

    fn push_value(&mut self, value: &Value) {
        match value {
            Value::Int(number) => self.push(*number),
            Value::Float(number) => self.push(*number),
            Value::String(text) => {
                self.strings.push(c_string(text));
                self.push(self.strings.last().map_or(0, |it| it.as_ptr().expose_provenance()));
            }
        }
    }

    fn push<T: bytemuck::NoUninit>(&mut self, field: T) {
        let offset = self.fields.next::<T>();
        self.words.resize(self.fields.end.div_ceil(size_of::<u64>()), 0);
        bytemuck::cast_slice_mut(&mut self.words)[offset..self.fields.end]
            .copy_from_slice(bytemuck::bytes_of(&field));
    }
}

/// Reads a message from Edje's struct. Returns `None` for a type that the protocol lacks.
///
/// # Safety
/// `body` is null or a struct of the type `code`.
pub unsafe fn unpack(code: c_int, id: c_int, body: Handle) -> Option<Message> {
    let shape = SHAPES.iter().find(|shape| shape.code == code && !body.is_null())?;
    let Shape { has_heading, item, is_set, .. } = *shape;
    let mut reader = Reader { body, fields: Fields::default() };
    // SAFETY: the fields are read in their order, each as its type.
    let values = unsafe {
        let mut values = Vec::new();
        if has_heading {
            values.push(reader.value(Item::String));
        }
        let count = if is_set { reader.field::<c_int>() } else { 1 };
        // Any more would not fit a reply.
        values.extend((0..count).take(limits::OBJECT_REPLY_BYTES).map(|_| reader.value(item)));
        values
    };
    Some(Message { id, shape, values })
}

struct Reader {
    body: Handle,
    fields: Fields,
}

impl Reader {
    /// # Safety
    /// The next field is a `T`.
    unsafe fn field<T>(&mut self) -> T {
        // SAFETY: the caller vouches for it.
        unsafe { self.body.byte_add(self.fields.next::<T>()).cast::<T>().read() }
    }

    /// # Safety
    /// The next field is an `item`.
    unsafe fn value(&mut self, item: Item) -> Value {
        // SAFETY: the caller vouches for it.
        unsafe {
            match item {
                Item::String => Value::String(owned(self.field::<Text>())),
                Item::Int => Value::Int(self.field()),
                Item::Float => Value::Float(self.field()),
            }
        }
    }
}
