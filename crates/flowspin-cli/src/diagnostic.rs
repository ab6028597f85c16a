//! Shows errors and warnings with their place in the input.

use std::fmt::Write;
use std::io::IsTerminal;
use std::ops::Range;

use flowspin_model::{Fault, InputError};
use flowspin_solve::Error;
use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, NamedSource, Report, Severity};
use miette::{MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use crate::output::note;

const MOST_SHOWN: usize = 50;
/// How much of a long line is shown on each side of a fault.
const MARGIN: usize = 70;

/// The part of one line that holds a fault. A minified file is one huge line, so the whole line may not do.
struct Excerpt {
    text: String,
    line: usize,
    column: usize,
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let whole = (0, self.text.len()).into();
        Ok(Box::new(MietteSpanContents::new(self.text.as_bytes(), whole, self.line, self.column, 1)))
    }
}

fn excerpt(error: &InputError, fault: &Fault) -> Option<(Excerpt, Range<usize>)> {
    let (text, span) = (&error.text, fault.span.as_ref()?);
    let start = text.floor_char_boundary(span.start);
    let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
    let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
    let end = text.floor_char_boundary(span.end.clamp(start, line_end).min(start + MARGIN));
    let from = text.floor_char_boundary(start.saturating_sub(MARGIN).max(line_start));
    let to = text.floor_char_boundary((end + MARGIN).min(line_end));
    let clean = |part: &str| part.replace(char::is_control, " ");
    let (before, marked) = (clean(&text[from..start]), clean(&text[start..end]));
    let marks = before.len()..before.len() + marked.len();
    let (line, column) = (error.line(fault)? - 1, text[line_start..start].chars().count());
    Some((Excerpt { text: before + &marked + &clean(&text[end..to]), line, column }, marks))
}

fn render(report: &Report) -> String {
    let coloured = std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let mut theme = if coloured { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
    (theme.characters.error, theme.characters.warning) = ("error:".into(), "warning:".into());
    let mut text = String::new();
    if GraphicalReportHandler::new_themed(theme)
        .with_wrap_lines(false)
        .render_report(&mut text, report.as_ref())
        .is_err()
    {
        let _ = write!(text, "{report}");
    }
    text.trim().into()
}

pub fn show_faults(error: &InputError, severity: Severity) {
    for fault in error.faults.iter().take(MOST_SHOWN) {
        let diagnostic =
            |message: String| MietteDiagnostic::new(message).with_help(&fault.help).with_severity(severity);
        let report = match excerpt(error, fault) {
            Some((excerpt, marks)) => {
                Report::new(diagnostic(fault.message.clone()).with_label(LabeledSpan::underline(marks)))
                    .with_source_code(NamedSource::new(&error.file, excerpt))
            }
            None if error.file.is_empty() => Report::new(diagnostic(fault.message.clone())),
            None => Report::new(diagnostic(format!("{}: {}", error.file, fault.message))),
        };
        note(&render(&report));
    }
    if error.faults.len() > MOST_SHOWN {
        note(&format!("… and {} more", error.faults.len() - MOST_SHOWN));
    }
}

pub fn show_error(error: &Error) {
    match error {
        Error::Input(input) => show_faults(input, Severity::Error),
        Error::System { message, help, .. } => {
            note(&render(&Report::new(MietteDiagnostic::new(message.trim()).with_help(help))))
        }
        other => note(&format!("error: {other}")),
    }
}
