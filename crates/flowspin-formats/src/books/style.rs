//! The look that all workbooks share.

use rust_xlsxwriter::{Format, FormatBorder};

pub const TO_THE_MINUTE: &str = "yyyy-mm-dd hh:mm";
pub const TO_THE_SECOND: &str = "yyyy-mm-dd hh:mm:ss";

/// Bold on pale blue, which also prints well in grey.
pub fn header(format: Format) -> Format {
    format.set_bold().set_background_color(0xDD_E6_F2).set_border_bottom(FormatBorder::Thin)
}

/// Dark red on pale red, for a row that needs attention.
pub fn alert(format: Format) -> Format {
    format.set_font_color(0x9C_00_06).set_background_color(0xFF_DD_DD)
}
