//! Decodes a file's bytes.

use super::MAX_BYTES;
use crate::{
    Error,
    error::{invalid, require},
};

/// Windows-1252 from 0x80 to 0x9f. Its other bytes are their own code points.
const WINDOWS_1252: &str = "€\u{fffd}‚ƒ„…†‡ˆ‰Š‹Œ\u{fffd}Ž\u{fffd}\u{fffd}‘’“”•–—˜™š›œ\u{fffd}žŸ";

/// A decoded file.
pub(super) struct Text {
    /// With `\n` for every line end, and without byte-order marks and colour codes.
    pub content: String,
    /// Whether some bytes were not Unicode, and were taken for Windows-1252.
    pub guessed: bool,
}

/// Decodes UTF-16 or UTF-8, and takes bytes that are not valid UTF-8 as Windows-1252.
///
/// Digits and column names are the same in every Windows code page, so a wrong guess can only harm labels. Other code
/// pages are left out to keep the WASM small.
pub(super) fn decode(bytes: &[u8]) -> Result<Text, Error> {
    require!(
        bytes.len() <= MAX_BYTES,
        "file",
        "the file is larger than {} MB: split it, or keep fewer rows",
        MAX_BYTES / 1_000_000
    );
    let mut guessed = false;
    let content = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err(invalid!("file", "this is a workbook, not CSV: save the sheet as CSV"));
        }
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => {
            let mut content = String::new();
            for chunk in bytes.utf8_chunks() {
                content.push_str(chunk.valid());
                content.extend(chunk.invalid().iter().map(|&byte| windows_1252(byte)));
                guessed |= !chunk.invalid().is_empty();
            }
            content
        }
    };
    let content = content.replace('\u{feff}', "").replace("\r\n", "\n").replace('\r', "\n");
    Ok(Text { content: uncoloured(&content), guessed })
}

/// Without the colour codes that a program's output keeps when it is saved from a terminal.
fn uncoloured(text: &str) -> String {
    let mut parts = text.split("\u{1b}[");
    let first = parts.next().unwrap_or_default();
    let after_code = parts.map(|part| {
        let rest = part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        rest.strip_prefix('m').unwrap_or(part)
    });
    std::iter::once(first).chain(after_code).collect()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Error> {
    let (pairs, rest) = bytes.as_chunks();
    let text: Option<String> = char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok).collect();
    text.filter(|_| rest.is_empty()).ok_or_else(|| {
        invalid!("file", "the file is UTF-16 but cut short or damaged: save it again as CSV UTF-8")
    })
}

fn windows_1252(byte: u8) -> char {
    WINDOWS_1252.chars().nth(usize::from(byte).wrapping_sub(0x80)).unwrap_or(char::from(byte))
}
