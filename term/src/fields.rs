//! The fields of a control string.

/// Without the separator the second part is empty.
pub(super) fn split_at_first(bytes: &[u8], separator: u8) -> (&[u8], &[u8]) {
    let mut parts = bytes.splitn(2, |&byte| byte == separator);
    (parts.next().unwrap_or_default(), parts.next().unwrap_or_default())
}

pub(super) fn parse_number<T: std::str::FromStr>(digits: &[u8]) -> Option<T> {
    str::from_utf8(digits).ok()?.parse().ok()
}

/// The number that `text` starts with, and the rest.
pub(super) fn leading_number<T: std::str::FromStr>(text: &[u8]) -> Option<(T, &[u8])> {
    let (digits, rest) = text.split_at(text.iter().take_while(|it| it.is_ascii_digit()).count());
    Some((parse_number(digits)?, rest))
}

/// The value of the first `key=value` with this key.
pub(super) fn value_of<'a>(pairs: &'a [u8], separator: u8, key: &str) -> Option<&'a [u8]> {
    let mut pairs = pairs.split(|&byte| byte == separator).map(|pair| split_at_first(pair, b'='));
    pairs.find(|&(name, _)| name == key.as_bytes()).map(|(_, value)| value)
}

pub(super) fn to_hex(text: &str) -> String {
    text.bytes().map(|byte| format!("{byte:02X}")).collect()
}

pub(super) fn from_hex(digits: &[u8]) -> Option<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let (pairs, []) = digits.as_chunks() else { return None };
    pairs.iter().map(|&[high, low]| Some((digit(high)? << 4 | digit(low)?) as u8)).collect()
}
