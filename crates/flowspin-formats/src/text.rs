//! The one place where bytes become text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flowspin_model::{Fault, InputError};

/// UTF-16 without a byte-order mark shows by the zero half of its ASCII characters.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(400)];
    let zeros = |offset| sample.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0) * 4 > sample.len(), zeros(1) * 4 > sample.len()) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// A damaged UTF-8 file must not pass for Windows-1252, which would garble all its sound accents.
fn stray_byte(bytes: &[u8]) -> Option<Fault> {
    let sound: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let stray = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    let at = bytes.utf8_chunks().next()?.valid().len();
    let fault =
        Fault::new("the file is UTF-8, except for this byte", "retype the character, and save the file as UTF-8");
    (sound >= stray).then(|| fault.spanning(at..at + char::REPLACEMENT_CHARACTER.len_utf8()))
}

/// Decodes UTF-8, UTF-16 or Windows-1252, and ends every line with `\n`.
pub fn decode(file: &str, bytes: &[u8]) -> Result<String, InputError> {
    let refuse = |message: &str, help: &str| Err(InputError::plain(file, message, help));
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\x1f\x8b") {
        return refuse(
            "this is an archive or a workbook, not text",
            "unpack it; a workbook of orders goes in --orders",
        );
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    if encoding == WINDOWS_1252
        && let Some(fault) = stray_byte(bytes)
    {
        return Err(InputError::new(file, &String::from_utf8_lossy(bytes), vec![fault]));
    }
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // Old tools end a file with Ctrl-Z or with padding, and joined files repeat the mark.
    let text = text.trim_end_matches(['\u{1a}', '\0']).trim_start_matches('\u{feff}');
    if damaged || text.contains('\0') {
        return refuse("this is not text in UTF-8, UTF-16 or Windows-1252", "save it as UTF-8");
    }
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
        for bytes in [
            "\u{feff}Öfen €\r\n2\r\n".as_bytes().to_vec(),
            b"\xd6fen \x80\r2\r\x1a".to_vec(),
            utf16("\u{feff}Öfen €\r\n2\n", u16::to_le_bytes),
            utf16("\u{feff}Öfen €\n2\n", u16::to_be_bytes),
            utf16("Öfen €\n2\n", u16::to_le_bytes),
            utf16("Öfen €\n2\n", u16::to_be_bytes),
        ] {
            assert_eq!(decode("file", &bytes).unwrap(), "Öfen €\n2\n");
        }
    }

    #[test]
    fn other_bytes_are_refused() {
        for bytes in [&b"\x7fELF\x02\x01\x01\0\0\0\0\0x"[..], b"\xff\xfea\0b", b"PK\x03\x04", b"\xc3\x96fen \x92"] {
            assert!(decode("file", bytes).is_err());
        }
    }
}
