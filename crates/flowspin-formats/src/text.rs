//! The one place where bytes become text.

mod code_page;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use flowspin_model::{Fault, InputError};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    pub text: String,
    /// Names the code page, if one had to be guessed. It does not name the file.
    pub note: Option<String>,
}

/// UTF-16 without a byte-order mark shows by the zero half of its ASCII characters.
fn unmarked_unicode(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(400)];
    let zeros = |offset| sample.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0) * 4 > sample.len(), zeros(1) * 4 > sample.len()) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => std::str::from_utf8(bytes).is_ok().then_some(UTF_8),
    }
}

/// The characters that a run of bytes beyond ASCII holds in UTF-8. In East Asian code pages some pairs of bytes are
/// sound UTF-8 by chance, so a run counts only if three quarters of it are sound.
fn sound_characters(run: &[u8]) -> usize {
    let sound_bytes: usize = run.utf8_chunks().map(|chunk| chunk.valid().len()).sum();
    if sound_bytes * 4 < run.len() * 3 { 0 } else { run.utf8_chunks().map(|chunk| chunk.valid().chars().count()).sum() }
}

/// A damaged UTF-8 file must not pass for a code page, which would garble all its sound accents.
fn stray_byte(bytes: &[u8]) -> Option<Fault> {
    let sound: usize = bytes.split(u8::is_ascii).map(sound_characters).sum();
    let stray = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    let at = bytes.utf8_chunks().next()?.valid().len();
    let fault =
        Fault::new("the file is UTF-8, except for this byte", "retype the character, and save the file as UTF-8");
    (sound >= stray).then(|| fault.spanning(at..at + char::REPLACEMENT_CHARACTER.len_utf8()))
}

/// [`decode_noting`], for a caller that has nowhere to show a note.
pub fn decode(file: &str, bytes: &[u8]) -> Result<String, InputError> {
    decode_noting(file, bytes).map(|decoded| decoded.text)
}

/// Decodes UTF-8, UTF-16 or a legacy code page, and ends every line with `\n`.
pub fn decode_noting(file: &str, bytes: &[u8]) -> Result<Decoded, InputError> {
    let refuse = |message: &str, help: &str| Err(InputError::plain(file, message, help));
    if crate::grid::is_workbook(bytes) || bytes.starts_with(b"\x1f\x8b") {
        return refuse(
            "this is an archive or a workbook, not text",
            "unpack an archive; a workbook can stand for a layout or a list of orders, but for no other file",
        );
    }
    let unicode = Encoding::for_bom(bytes).or_else(|| Some((unmarked_unicode(bytes)?, 0)));
    if unicode.is_none()
        && let Some(fault) = stray_byte(bytes)
    {
        return Err(InputError::new(file, &String::from_utf8_lossy(bytes), vec![fault]));
    }
    let (encoding, mark) = unicode.unwrap_or_else(|| (code_page::guess(bytes), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // Old tools end a file with Ctrl-Z or with padding, and joined files repeat the mark.
    let text = text.trim_end_matches(['\u{1a}', '\0']).trim_start_matches('\u{feff}');
    if damaged || text.contains('\0') {
        return refuse("this is not text in UTF-8, UTF-16 or a known code page", "save it as UTF-8");
    }
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    let note = unicode.is_none().then(|| code_page::note(encoding, &text));
    Ok(Decoded { text, note })
}

#[cfg(test)]
mod tests {
    use encoding_rs::{BIG5, EUC_KR, GB18030, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

    use super::{decode, decode_noting};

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

    #[test]
    fn short_western_files_are_windows_1252() {
        let names = "Tür|Welle Ø8|Hülse|Größe|Öl|Maß|Fräse|Stückzeit (h)|Gehäuse ø12|m²|5 µm|90°|10 €|£5|½\"|Müller’s|\
            Pièce|Quantité|Arrêt|Cœur|Châssis|à|N° d'ordre|Façade|Ébavurage|Maïs|Île|Contrôle|\
            Año|Cigüeñal|¿Qué?|Nº|Máquina|Almacén|Piñón|Peça|Operação|Operações|Pão|Mês|Três|Nível|\
            Quantità|Perché|Lunedì|Più|Unità|Caffè|Træ|Dør|Låda";
        let all = names.replace('|', ";");
        for name in names.split('|').chain([all.as_str()]) {
            let text = format!("product;count\n{name};1\n");
            let decoded = decode_noting("file", &WINDOWS_1252.encode(&text).0).unwrap();
            assert_eq!(decoded.text, text);
            assert!(decoded.note.unwrap().contains("Windows-1252"));
        }
    }

    #[test]
    fn other_code_pages_are_detected() {
        let mut misread = Vec::new();
        for (encoding, text) in [
            (WINDOWS_1250, "Produkt;Ilość\nWałek;4\n"),
            (WINDOWS_1250, "product;count\nWałek;4\nKoło zębate;2\n"),
            (WINDOWS_1250, "product;station\nRama;Cięcie\nRama;Gięcie\n"),
            (WINDOWS_1250, "Produkt;Ilość\nStół;4\n"),
            (WINDOWS_1250, "Výrobek;Množství\nHřídel;4\n"),
            (WINDOWS_1251, "Изделие;Количество\nВал;4\n"),
            (WINDOWS_1251, "product;count\nДверь;4\n"),
            (GBK, "产品,数量\n门,4\n"),
            (GBK, "product,count\n齿轮,4\n轴承,2\n"),
            (GBK, "订单号,产品,数量,交期\n1,螺母,4,\n"),
            (GB18030, "产品,数量\n齿轮𠀀,4\n"),
            (BIG5, "產品,數量\n齒輪,4\n"),
            (SHIFT_JIS, "製品,数量\nドア,4\n"),
            (EUC_KR, "제품,수량\n기어,4\n"),
        ] {
            let decoded = decode("file", &encoding.encode(text).0);
            if decoded.as_deref().ok() != Some(text) {
                misread.push((text, decoded));
            }
        }
        assert!(misread.is_empty(), "{misread:#?}");
    }

    #[test]
    fn only_a_guess_is_noted() {
        let note = decode_noting("file", &WINDOWS_1250.encode("Produkt;Ilość\nWałek;4\n").0).unwrap().note.unwrap();
        assert!(["Windows-1250", "Ilość", "save it as UTF-8"].iter().all(|words| note.contains(words)), "{note}");
        assert_eq!(decode_noting("file", "Ilość".as_bytes()).unwrap().note, None);
    }
}
