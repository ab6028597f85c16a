//! Why a workbook cannot be read.

use std::fmt::Display;

use flowspin_model::InputError;

pub type Result<T> = std::result::Result<T, Refusal>;

#[derive(Debug)]
pub enum Refusal {
    NoWorkbook,
    Password,
    /// A kind of workbook that is not read.
    Unsupported(&'static str),
    Damaged(String),
    /// What it has more of than the limit.
    TooLarge(String),
}

pub fn damaged(cause: impl Display) -> Refusal {
    // A parser may quote any amount of the file. This much fills a line.
    const QUOTED: usize = 120;
    Refusal::Damaged(cause.to_string().chars().filter(|c| !c.is_control()).take(QUOTED).collect())
}

impl Refusal {
    pub fn about(self, file: &str) -> InputError {
        let refuse = |message: &str, help: &str| InputError::plain(file, message, help);
        match self {
            Refusal::NoWorkbook => refuse(
                "this is an archive or a document, not a workbook",
                "unpack it, or save the tables as .xlsx, .xls, .ods or CSV",
            ),
            Refusal::Password => refuse("this workbook is protected by a password", "save a copy with no password"),
            Refusal::Unsupported(kind) => refuse(&format!("{kind} cannot be read"), "save it as .xlsx"),
            Refusal::Damaged(cause) => refuse(
                &format!("this workbook is damaged: {cause}"),
                "open it in a spreadsheet and save it again as .xlsx, or export it again",
            ),
            Refusal::TooLarge(excess) => refuse(
                &format!("this workbook is past the limit of {excess}"),
                "copy the tables that the plan needs into a new workbook, or save them as CSV",
            ),
        }
    }
}
