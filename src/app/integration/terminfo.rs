//! The system's compiled terminfo entry, with our extended capabilities added. term(5) has the format.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::io;
use std::path::PathBuf;

pub(super) const NAME: &str = "xterm-256color";
const SYSTEM_FOLDERS: [&str; 4] =
    ["/etc/terminfo", "/lib/terminfo", "/usr/share/terminfo", "/usr/lib/terminfo"];
/// The magic numbers of the formats whose numbers have 16 and 32 bits.
const MAGIC: [i16; 2] = [0o432, 0o1036];

/// The capabilities that an entry names itself, which follow the predefined ones.
#[derive(Default)]
struct Extended<'a> {
    flags: BTreeMap<&'a [u8], u8>,
    numbers: BTreeMap<&'a [u8], &'a [u8]>,
    strings: BTreeMap<&'a [u8], &'a [u8]>,
}

/// `first` lists folders to look in before the system's.
pub(super) fn enriched(first: &OsStr) -> io::Result<Vec<u8>> {
    let chosen = std::env::split_paths(first).filter(|folder| folder.is_absolute());
    let mut paths =
        chosen.chain(SYSTEM_FOLDERS.map(PathBuf::from)).map(|it| it.join("x").join(NAME));
    let path = paths.find(|path| path.is_file()).ok_or(io::ErrorKind::NotFound)?;
    let stock = std::fs::read(&path)?;
    add_ours(&stock).ok_or_else(|| io::Error::other(format!("{} is damaged", path.display())))
}

fn add_ours(stock: &[u8]) -> Option<Vec<u8>> {
    let mut rest = stock;
    let [magic, names, flags, numbers, strings, table] = shorts(&mut rest, 6)?.try_into().ok()?;
    let number_bytes = 2 << MAGIC.iter().position(|&known| known == magic)?;
    let [names, flags, numbers, strings, table] =
        [names, flags, numbers, strings, table].map(|it| it as u16 as usize);
    rest.split_off(
        ..(names + flags).next_multiple_of(2) + numbers * number_bytes + strings * 2 + table,
    )?;
    let mut entry = stock[..stock.len() - rest.len()].to_vec();
    pad(&mut entry);

    let mut extended = match stock.get(entry.len()..) {
        None | Some([]) => Extended::default(),
        Some(bytes) => Extended::read(bytes, number_bytes)?,
    };
    for (name, value) in crate::term::extended_capabilities() {
        if value.is_empty() {
            extended.flags.insert(name.as_bytes(), 1);
        } else {
            extended.strings.entry(name.as_bytes()).or_insert(value.as_bytes());
        }
    }
    extended.write(&mut entry);
    Some(entry)
}

impl<'a> Extended<'a> {
    fn read(mut bytes: &'a [u8], number_bytes: usize) -> Option<Self> {
        let counts = shorts(&mut bytes, 5)?;
        let [flags, numbers, strings] = [0, 1, 2].map(|index| counts[index] as u16 as usize);
        let flag_values = &bytes.split_off(..flags.next_multiple_of(2))?[..flags];
        let number_values = bytes.split_off(..numbers * number_bytes)?.chunks(number_bytes);
        let string_offsets = shorts(&mut bytes, strings)?;
        let name_offsets = shorts(&mut bytes, flags + numbers + strings)?;
        // A negative offset stands for a capability that is absent.
        let text_at = |start: usize, offset: i16| {
            bytes.get(start + usize::try_from(offset).ok()?..)?.split(|&byte| byte == 0).next()
        };
        let values: Vec<_> = string_offsets.iter().map(|&offset| text_at(0, offset)).collect();
        let names_start = values.iter().flatten().map(|value| value.len() + 1).sum();
        let names: Vec<_> =
            name_offsets.iter().map(|&it| text_at(names_start, it)).collect::<Option<_>>()?;
        let names_from = |first: usize| names[first..].iter().copied();
        Some(Self {
            flags: names_from(0).zip(flag_values.iter().copied()).collect(),
            numbers: names_from(flags).zip(number_values).collect(),
            strings: names_from(flags + numbers)
                .zip(values)
                .filter_map(|(name, value)| Some((name, value?)))
                .collect(),
        })
    }

    fn write(&self, entry: &mut Vec<u8>) {
        let names = self.flags.keys().chain(self.numbers.keys()).chain(self.strings.keys());
        let (value_offsets, values) = string_table(self.strings.values());
        let (name_offsets, names) = string_table(names);
        let items = value_offsets.len() + name_offsets.len();
        let header = [
            self.flags.len(),
            self.numbers.len(),
            self.strings.len(),
            items,
            values.len() + names.len(),
        ];
        entry.extend(header.into_iter().flat_map(short));
        entry.extend(self.flags.values());
        pad(entry);
        entry.extend(self.numbers.values().copied().flatten());
        entry.extend(value_offsets.into_iter().chain(name_offsets).flat_map(short));
        entry.extend(values);
        entry.extend(names);
    }
}

/// Each string's offset, and the strings with a NUL after each.
fn string_table<'a>(strings: impl Iterator<Item = &'a &'a [u8]>) -> (Vec<usize>, Vec<u8>) {
    let mut offsets = Vec::new();
    let mut table = Vec::new();
    for string in strings {
        offsets.push(table.len());
        table.extend_from_slice(string);
        table.push(0);
    }
    (offsets, table)
}

fn shorts(bytes: &mut &[u8], count: usize) -> Option<Vec<i16>> {
    Some(
        bytes
            .split_off(..2 * count)?
            .as_chunks()
            .0
            .iter()
            .map(|&it| i16::from_le_bytes(it))
            .collect(),
    )
}

fn short(value: usize) -> [u8; 2] {
    (value as u16).to_le_bytes()
}

fn pad(entry: &mut Vec<u8>) {
    entry.resize(entry.len().next_multiple_of(2), 0);
}
