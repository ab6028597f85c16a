//! The records that an `.xls` workbook is made of, as Microsoft's [MS-XLS] describes them.

use encoding_rs::Encoding;

use super::refusal::{Refusal, Result, damaged};

/// Carries on a record that is too long.
const CONTINUE: u16 = 0x003c;

fn cut_short() -> Refusal {
    damaged("a record is cut short")
}

/// A record that is read from the front.
pub struct Record<'a> {
    pub kind: u16,
    data: &'a [u8],
    /// The stream after `data`.
    rest: &'a [u8],
}

impl<'a> Record<'a> {
    pub fn first_of(stream: &'a [u8]) -> Result<Record<'a>> {
        let (head, rest) = stream.split_first_chunk::<4>().ok_or_else(cut_short)?;
        let length = u16::from_le_bytes([head[2], head[3]]);
        let (data, rest) = rest.split_at_checked(length.into()).ok_or_else(cut_short)?;
        Ok(Record { kind: u16::from_le_bytes([head[0], head[1]]), data, rest })
    }

    pub fn following(&self) -> Result<Record<'a>> {
        Record::first_of(self.rest)
    }

    /// The bytes that are not read yet, without those of continuations.
    pub fn left(&self) -> usize {
        self.data.len()
    }

    pub fn is_finished(&self) -> bool {
        self.data.is_empty() && !self.rest.starts_with(&CONTINUE.to_le_bytes())
    }

    fn carry_on(&mut self) -> Result<()> {
        let next = self.following()?;
        if next.kind != CONTINUE {
            return Err(cut_short());
        }
        self.data = next.data;
        self.rest = next.rest;
        Ok(())
    }

    /// As many of `count` bytes as lie before the next continuation.
    fn up_to(&mut self, count: usize) -> &'a [u8] {
        let (taken, left) = self.data.split_at(count.min(self.data.len()));
        self.data = left;
        taken
    }

    pub fn skip(&mut self, mut count: usize) -> Result<()> {
        loop {
            count -= self.up_to(count).len();
            if count == 0 {
                return Ok(());
            }
            self.carry_on()?;
        }
    }

    pub fn byte(&mut self) -> Result<u8> {
        while self.data.is_empty() {
            self.carry_on()?;
        }
        Ok(self.up_to(1)[0])
    }

    pub fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        for byte in &mut bytes {
            *byte = self.byte()?;
        }
        Ok(bytes)
    }

    pub fn u16(&mut self) -> Result<u16> {
        self.bytes().map(u16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Result<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    /// A number in the short form that [MS-XLS] calls RK: two flags under an integer or the top of a double.
    pub fn short_number(&mut self) -> Result<f64> {
        let bits = self.u32()?;
        let is_in_hundredths = bits & 1 != 0;
        let is_integer = bits & 2 != 0;
        let number = if is_integer { f64::from(bits as i32 >> 2) } else { f64::from_bits(u64::from(bits & !3) << 32) };
        Ok(if is_in_hundredths { number / 100.0 } else { number })
    }

    /// A text of `length` characters. Excel 5 and 95 use a code page, and later versions Unicode.
    pub fn text(&mut self, length: usize, code_page: Option<&'static Encoding>) -> Result<String> {
        if let Some(encoding) = code_page {
            let bytes = (0..length).map(|_| self.byte()).collect::<Result<Vec<u8>>>()?;
            return Ok(encoding.decode_without_bom_handling(&bytes).0.into_owned());
        }
        if length == 0 && self.is_finished() {
            return Ok(String::new());
        }
        let flags = self.byte()?;
        let mut is_wide = flags & 1 != 0;
        let has_phonetics = flags & 4 != 0;
        let has_runs = flags & 8 != 0;
        let run_bytes = if has_runs { 4 * usize::from(self.u16()?) } else { 0 };
        let phonetic_bytes = if has_phonetics { self.u32()? as usize } else { 0 };
        let mut units = Vec::new();
        while units.len() < length {
            if self.data.is_empty() {
                // Each continuation says anew how wide its characters are.
                is_wide = self.byte()? & 1 != 0;
            } else {
                units.push(if is_wide { self.u16()? } else { self.byte()?.into() });
            }
        }
        self.skip(run_bytes)?;
        self.skip(phonetic_bytes)?;
        Ok(String::from_utf16_lossy(&units))
    }

    /// A text after its length in two bytes.
    pub fn long_text(&mut self, code_page: Option<&'static Encoding>) -> Result<String> {
        let length = self.u16()?;
        self.text(length.into(), code_page)
    }

    /// A text after its length in one byte.
    pub fn short_text(&mut self, code_page: Option<&'static Encoding>) -> Result<String> {
        let length = self.byte()?;
        self.text(length.into(), code_page)
    }
}
