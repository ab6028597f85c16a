use std::io::{Cursor, Read};

use fastrand::Rng;

use super::files::*;
use crate::grid::workbook::{is_workbook, workbook};

#[test]
fn what_is_no_readable_workbook_is_named() {
    let locked_ods = [("META-INF/manifest.xml", "<manifest><file-entry><encryption-data/></file-entry></manifest>")];
    let package = |main: &str| {
        format!(r#"<Relationships><Relationship Type="x/officeDocument" Target="{main}"/></Relationships>"#)
    };
    let sound = xlsx("", "", "");
    for (bytes, cause) in [
        (compound_file("EncryptedPackage", b"secret"), "password"),
        (zipped(&locked_ods), "password"),
        (zipped(&[("orders.csv", "product")]), "not a workbook"),
        (zipped(&[("content.xml", "<document-content><body><text/></body></document-content>")]), "not a workbook"),
        (zipped(&[("_rels/.rels", package("a.xml")), ("a.xml", "<document/>".into())]), "not a workbook"),
        (compound_file("WordDocument", b"letter"), "not a workbook"),
        (zipped(&[("_rels/.rels", package("xl/workbook.bin"))]), ".xlsb"),
        (sound[..sound.len() / 2].to_vec(), "damaged"),
        (XLS[..XLS.len() / 2].to_vec(), "damaged"),
        (xlsx("", "", r#"<row><c t="s"><v>7</v></c></row>"#), "damaged"),
    ] {
        assert!(is_workbook(&bytes));
        assert_refused(&bytes, cause);
    }
    assert!(!is_workbook(b"PK,product\n"));
}

fn damage(bytes: &[u8], random: &mut Rng) -> Vec<u8> {
    const PIECES: [&[u8]; 9] = [b"4294967295", b"-1", b"1e308", b"0", b"NaN", b"ZZZZZZZ", b"\xc3\xa9", b"_x", b"</c>"];
    let mut bytes = bytes.to_vec();
    for _ in 0..random.usize(1..4) {
        let at = random.usize(..bytes.len());
        let end = bytes.len().min(at + random.usize(1..5));
        match random.u8(..5) {
            0 => bytes[at..end].fill(0xff),
            1 => bytes[at..end].fill(0),
            2 => _ = bytes.splice(at..end.min(at + 1), PIECES[random.usize(..PIECES.len())].iter().copied()),
            _ => bytes[at] = random.u8(..),
        }
    }
    bytes
}

/// Damage inside a part is packed anew, or the container's checks would hide it from the parsers.
#[test]
fn damaged_workbooks_never_panic() {
    let rows = r#"<row r="2" hidden="1"><c r="B2" s="1"><v>46391.5</v></c><c t="s"><v>0</v></c><c t="d"><v>2027-01-04</v>
        </c><c><f t="array" ref="E2:F3"/></c></row><mergeCell ref="B2:C3"/>"#;
    let parts = xlsx_parts("", "<si><t>a_x000D_&amp;</t></si>", rows);
    let content = ods_content(
        r#"<table-row number-rows-repeated="2"><table-cell value-type="time" time-value="PT1H" number-rows-spanned="2"/>
        <table-cell number-columns-repeated="2"><p>a<s c="2"/></p></table-cell></table-row>"#,
    );
    let mut stream = Vec::new();
    cfb::CompoundFile::open(Cursor::new(XLS))
        .unwrap()
        .open_stream("Workbook")
        .unwrap()
        .read_to_end(&mut stream)
        .unwrap();
    let whole = [zipped(&parts), zipped(&[("content.xml", &content)]), XLS.to_vec()];
    let mut outcomes = Vec::new();
    for seed in 0..400 {
        let random = &mut Rng::with_seed(seed);
        let mut parts: Vec<_> = parts.iter().map(|(name, part)| (*name, part.as_bytes().to_vec())).collect();
        let part = random.usize(..parts.len());
        parts[part].1 = damage(&parts[part].1, random);
        let mut files = vec![
            zipped(&parts),
            zipped(&[("content.xml", damage(content.as_bytes(), random))]),
            compound_file("Workbook", &damage(&stream, random)),
        ];
        files.extend(whole.iter().map(|bytes| damage(bytes, random)));
        outcomes.extend(files.iter().map(|bytes| workbook("plan", bytes).is_ok()));
    }
    assert!(outcomes.contains(&true) && outcomes.contains(&false));
}
