//! Order sheets and requests as people save them.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{discs, process::run};

const CLEAN: &str = "name,diameter,inner diameter,quantity\nGehäuse,120.5,80,4\nlid,38.1,,12\n";

/// The problem that `solve --items` makes of `sheet`, or its error.
fn read(sheet: impl AsRef<[u8]>, flags: &[&str]) -> Result<Value, String> {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("order.csv"), sheet).unwrap();
    let job = [
        "solve",
        "--items",
        "order.csv",
        "--rectangle",
        "2500x1250",
        "--save-request",
        "request.json",
        "--work-limit",
        "1",
    ];
    let (code, _, errors) = run(folder.path(), &[&job, flags].concat());
    if code > 1 {
        return Err(errors);
    }
    Ok(serde_json::from_slice::<Value>(&fs::read(folder.path().join("request.json")).unwrap()).unwrap()["problem"]
        .take())
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn a_quantity_is_the_most_or_the_demand() {
    let items = |count: &str| json!([{"id": "Gehäuse", "diameter": 120.5, "innerDiameter": 80.0, count: 4}, {"id": "lid", "diameter": 38.1, count: 12}]);
    assert_eq!(read(CLEAN, &[]).unwrap()["items"], items("maxCount"));
    assert_eq!(read(CLEAN, &["--objective", "min-cost"]).unwrap()["items"], items("minCount"));
}

#[test]
fn every_way_of_saving_a_sheet_gives_the_same_items() {
    let sheets: Vec<Vec<u8>> = vec![
        format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")).into(),
        CLEAN.replace('\n', "\r").into(),
        utf16(&format!("\u{feff}{}", CLEAN.replace(',', "\t")), u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        b"Part;\xd8 (mm);Bore;Qty\nGeh\xe4use;120,5;80;4\nlid;38,1;;12\n".to_vec(),
        "sep=;\nOrder 4711, Müller & Co;;\n\n;;\nNAME;OD;ID;QTY;Colour\nGehäuse;120,5;80;4;red\n\nlid;38,1;-;12;blue\nTotal;158,6;80;16\n".into(),
        "id,Radius,Wall thickness,Qty\n Gehäuse , 60.25 mm,20.25mm,4 pcs\nlid,19.05,,12.0\n".into(),
        "part,Diameter [cm],Diameter (inner),count\nGehäuse,\"12,05\",0.08 m,4\nlid,\"1 1/2\"\"\",,12\n".into(),
        "name,Ø（mm）,bore,qty\n,,[cm],pcs\nGehäuse,120.5,8,4\nlid,38.1,,12\n".into(),
        "name,Ø,bore,qty,unit\nGehäuse,Ø120.5,80,4,mm\nlid,1½,,12,in\n".into(),
    ];
    let clean = read(CLEAN, &["--unit", "mm"]);
    for sheet in sheets {
        assert_eq!(read(&sheet, &["--unit", "mm"]), clean, "{}", String::from_utf8_lossy(&sheet));
    }
}

#[test]
fn the_sheet_sets_the_unit_where_nothing_else_does() {
    let problem = read("OD (in),qty\n2.375,3\n", &[]).unwrap();
    assert_eq!((&problem["unit"], &problem["items"][0]["diameter"]), (&json!("in"), &json!(2.375)));
}

#[test]
fn a_thousands_separator_is_read_where_the_sheet_settles_it() {
    let first = |sheet: &str, flags: &[&str]| read(sheet, flags).unwrap()["items"][0].take();
    assert_eq!(
        first("diameter;qty\n1.200;1.250\n12,5;1\n", &[]),
        json!({"id": "d1200", "diameter": 1200.0, "maxCount": 1250})
    );
    assert_eq!(first("diameter;qty\n1.200;5\n", &["--decimal-mark", "point"])["diameter"], 1.2);
}

#[test]
fn what_is_ambiguous_or_wrong_names_its_row_and_its_cause() {
    let cases = [
        ("diameter;qty\n\n1.200;5\n", "row 3, column \"diameter\"", "thousands separator"),
        ("diameter,qty\n12 mm,1\n2 in,1\n", "row 3", "--unit"),
        ("diameter,qty\n12,5,3\n", "row 2", "more cells"),
        ("diameter,qty\n12 furlongs,1\n", "row 2", "unit"),
        ("diameter,qty\n12,2.5\n", "row 2", "whole number"),
        ("diameter,qty\n-12,2\n", "row 2", "negative"),
        ("name,diameter,qty\na,,2\n", "row 2", "diameter is missing"),
        ("name,diameter\na,1\na,2\n", "row 3", "id of row 2"),
        ("name,diameter\n\"a,1\nb,2\n", "row 2", "never closed"),
        ("OD,ID\n10,12\n", "row 2", "wider"),
        ("OD,ID,wall\n10,8,2\n", "row 2, column \"wall\"", "gives 6"),
        ("Outer diameter,ID\n10,8\n", "row 1, column \"ID\"", "inner diameter"),
        ("OD (mils),qty\n10,8\n", "row 1", "not a unit"),
        ("name,size\na,1\n", "order sheet", "no header row"),
    ];
    for (sheet, place, cause) in cases {
        let error = read(sheet, &[]).unwrap_err();
        assert!(error.contains(place) && error.contains(cause), "{sheet:?}: {error}");
    }
    assert!(read(["name,OD\nÄÖÜ,1\nb".as_bytes(), b"\xff,2\n"].concat(), &[]).unwrap_err().contains("line 3"));
    assert!(read("diameter\n1 1/2\n", &["--unit", "mm"]).unwrap_err().contains("looks like inches"));
}

#[test]
fn a_request_opens_with_a_mark_or_in_utf16() {
    let text = discs(4.0, 2.0, 2.0).to_string();
    let clean: roundel::v1::SolveRequest = roundel::from_json(text.as_bytes()).unwrap();
    let marked = format!("\u{feff}{text}");
    for bytes in [
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
    ] {
        assert_eq!(roundel::from_json(&bytes).as_ref(), Ok(&clean));
    }
}
