//! The look that all workbooks share.

use rust_xlsxwriter::{Format, FormatBorder};

pub const TO_THE_MINUTE: &str = "yyyy-mm-dd hh:mm";

/// Bold on pale blue, which also prints well in grey.
pub fn header(format: Format) -> Format {
    format.set_bold().set_background_color(0xDD_E6_F2).set_border_bottom(FormatBorder::Thin)
}
