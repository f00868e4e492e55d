//! Pasted text, under trust rule 6.

/// Small enough that a stray control slows little, and large enough to be checked with vectors.
const BLOCK_BYTES: usize = 64;
/// In UTF-8 the C1 controls are this and a byte up to 0x9f.
const C1_LEAD: u8 = 0xc2;

/// Drops control characters other than tab, and makes every line end one carriage return, which
/// is what Enter sends. With no ESC left, nothing can end bracketed paste early. It works in
/// place, since a paste may be hundreds of megabytes.
pub fn sanitize_paste(text: String) -> Vec<u8> {
    let mut bytes = text.into_bytes();
    let mut read = 0;
    let mut kept = 0;
    while read < bytes.len() {
        let end = (read + BLOCK_BYTES).min(bytes.len());
        if bytes[read..end].iter().fold(true, |all, &byte| all & is_plain(byte)) {
            for byte in &mut bytes[read..end] {
                *byte = if *byte == b'\n' { b'\r' } else { *byte };
            }
            if kept < read {
                bytes.copy_within(read..end, kept);
            }
            kept += end - read;
            read = end;
        }
        while read < end {
            let (length, keep) = match bytes[read..] {
                [b'\r', b'\n', ..] => (2, Some(b'\r')),
                [b'\r' | b'\n', ..] => (1, Some(b'\r')),
                [C1_LEAD, ..=0x9f, ..] => (2, None),
                [byte @ (b'\t' | b' '..=b'~' | 0x80..), ..] => (1, Some(byte)),
                _ => (1, None),
            };
            read += length;
            if let Some(byte) = keep {
                bytes[kept] = byte;
                kept += 1;
            }
        }
    }
    bytes.truncate(kept);
    bytes
}

fn is_plain(byte: u8) -> bool {
    ((byte >= b' ') & (byte != 0x7f) & (byte != C1_LEAD)) | (byte == b'\n') | (byte == b'\t')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_loses_just_its_controls() {
        let mut random = fastrand::Rng::with_seed(1);
        let rare = ['\r', '\n', '\t', '\x1b', '\x7f', '\0', '\u{9b}', '\u{a0}', '漢'];
        for rarity in (1..500).map(|round| 1 + round % 90) {
            let pick =
                |_| if random.u32(..rarity) == 0 { rare[random.usize(..rare.len())] } else { 'a' };
            let text: String = (0..300).map(pick).collect();
            let mut expected = text.replace("\r\n", "\r").replace('\n', "\r");
            expected.retain(|it| !it.is_control() || it == '\r' || it == '\t');
            assert_eq!(sanitize_paste(text), expected.into_bytes());
        }
    }
}
