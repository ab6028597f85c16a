//! The parts of an `.xlsx` workbook: its list of sheets, its styles and its shared texts.

use super::archive::{Archive, Node};
use super::limits::Budget;
use super::refusal::{Refusal, Result, damaged};
use super::times::{Shown, Styles};
use super::xlsx_cells::{Book, RichText, read_cells};
use crate::grid::sheet::Sheet;

/// Where nearly every writer puts the list of sheets.
const USUAL_WORKBOOK: &str = "xl/workbook.xml";

/// A link from one part to another.
struct Link {
    id: String,
    /// Such as `worksheet`.
    kind: String,
    part: String,
}

struct Tab {
    name: String,
    link: String,
    is_hidden: bool,
}

pub fn sheets(archive: &mut Archive) -> Result<Vec<Sheet>> {
    let mut budget = Budget::new();
    let root = links(archive, "", &mut budget)?;
    let main = part_of_kind(&root, "officeDocument").unwrap_or(USUAL_WORKBOOK);
    if main.ends_with(".bin") {
        return Err(Refusal::Unsupported("a binary workbook (.xlsb)"));
    }
    if root.is_empty() && !archive.has(main) {
        return Err(Refusal::NoWorkbook);
    }
    let mut book = Book::default();
    let tabs = tabs(archive, main, &mut book, &mut budget)?;
    let links = links(archive, main, &mut budget)?;
    let present = |kind| part_of_kind(&links, kind).filter(|part| archive.has(part));
    let texts = present("sharedStrings");
    // Only a program that calculates writes down its order of calculation.
    book.has_placeholders &= present("calcChain").is_none();
    if let Some(part) = present("styles") {
        read_styles(archive, part, &mut book.styles, &mut budget)?;
    }
    if let Some(part) = texts {
        book.texts = shared_texts(archive, part, &mut budget)?;
    }
    let mut sheets = Vec::new();
    // Old macro modules are listed as tabs with no link.
    for tab in tabs.into_iter().filter(|tab| !tab.link.is_empty()) {
        let link = links.iter().find(|link| link.id == tab.link).ok_or_else(|| damaged("a sheet is missing"))?;
        if link.kind == "worksheet" {
            let draft = read_cells(archive, &link.part, &book, &mut budget)?;
            sheets.push(draft.finish(tab.name, tab.is_hidden, &mut budget)?);
        }
    }
    Ok(sheets)
}

fn part_of_kind<'a>(links: &'a [Link], kind: &str) -> Option<&'a str> {
    links.iter().find(|link| link.kind == kind).map(|link| link.part.as_str())
}

fn resolved(folder: &str, target: &str) -> String {
    let start = if target.starts_with('/') { "" } else { folder };
    let mut path = Vec::new();
    for name in start.split('/').chain(target.split(['/', '\\'])) {
        match name {
            "" | "." => {}
            ".." => _ = path.pop(),
            _ => path.push(name),
        }
    }
    path.join("/")
}

/// The links of a part that lead to tabs or to what cells need. The empty name stands for the whole archive.
fn links(archive: &mut Archive, from: &str, budget: &mut Budget) -> Result<Vec<Link>> {
    let (folder, name) = from.rsplit_once('/').unwrap_or(("", from));
    let list = format!("{folder}/_rels/{name}.rels");
    let mut links = Vec::new();
    if !archive.has(&list) {
        return Ok(links);
    }
    let mut sheets = budget.sheets.clone();
    archive.walk(&list, |node, _| {
        if let Node::Open("Relationship", attributes) = node {
            let kind = attributes.text("Type").rsplit('/').next().unwrap_or_default().to_string();
            let is_needed = matches!(kind.as_str(), "officeDocument" | "sharedStrings" | "styles" | "calcChain");
            if kind.ends_with("sheet") {
                sheets.spend(1)?;
            } else if !is_needed || part_of_kind(&links, &kind).is_some() {
                return Ok(());
            }
            let link = Link { id: attributes.text("Id"), kind, part: resolved(folder, &attributes.text("Target")) };
            budget.text.spend(link.id.len() + link.part.len())?;
            links.push(link);
        }
        Ok(())
    })?;
    Ok(links)
}

fn tabs(archive: &mut Archive, part: &str, book: &mut Book, budget: &mut Budget) -> Result<Vec<Tab>> {
    let mut tabs = Vec::new();
    archive.walk(part, |node, depth| {
        match node {
            Node::Open(root, _) if depth == 1 && root != "workbook" => return Err(Refusal::NoWorkbook),
            Node::Open("workbookPr", attributes) => book.styles.counts_from_1904 |= attributes.is_set("date1904"),
            Node::Open("calcPr", attributes) => book.has_placeholders = attributes.is_set("fullCalcOnLoad"),
            Node::Open("sheet", attributes) => {
                let is_hidden = attributes.get("state").is_some_and(|state| state != "visible");
                let tab = Tab { name: attributes.text("name"), link: attributes.text("id"), is_hidden };
                budget.sheets.spend(1)?;
                budget.text.spend(tab.name.len() + tab.link.len())?;
                tabs.push(tab);
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(tabs)
}

fn read_styles(archive: &mut Archive, part: &str, styles: &mut Styles, budget: &mut Budget) -> Result<()> {
    let mut section = String::new();
    archive.walk(part, |node, depth| {
        match node {
            Node::Open(name, _) if depth == 2 => section = name.into(),
            Node::Open("numFmt", attributes) if section == "numFmts" => {
                budget.entries.spend(1)?;
                let id = attributes.number("numFmtId")?.unwrap_or(0);
                styles.formats.insert(id, Shown::of_code(&attributes.text("formatCode")));
            }
            Node::Open("xf", attributes) if section == "cellXfs" => {
                budget.entries.spend(1)?;
                styles.format_ids.push(attributes.number("numFmtId")?.unwrap_or(0));
            }
            _ => {}
        }
        Ok(())
    })
}

fn shared_texts(archive: &mut Archive, part: &str, budget: &mut Budget) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    let mut text = RichText::default();
    // The list has an allowance of its own, since its texts are charged again in the cells that use them.
    let mut allowance = budget.text.clone();
    archive.walk(part, |node, _| {
        if let Node::Close("si") = node {
            let text = text.take();
            budget.entries.spend(1)?;
            allowance.spend(text.len())?;
            texts.push(text);
        }
        text.read(&node)
    })?;
    Ok(texts)
}
