//! Bytes as pairs of hexadecimal digits.

pub(super) fn encode(text: &str) -> String {
    text.bytes().map(|byte| format!("{byte:02X}")).collect()
}

pub(super) fn decode(digits: &[u8]) -> Option<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let (pairs, []) = digits.as_chunks() else { return None };
    pairs.iter().map(|&[high, low]| Some((digit(high)? << 4 | digit(low)?) as u8)).collect()
}
