//! Order sheets mean what a person reads in them, or are refused with the fix.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{
    process::{Server, run},
    web::fetch,
};

/// The saved problem, or null after a refusal, and standard error. `flags` go after those of an order in millimetres.
pub fn read(sheet: impl AsRef<[u8]>, flags: &str) -> (Value, String) {
    let job = if flags.contains("--objective") { "" } else { "--objective min-cost --rectangle 2400x2300 --unit mm" };
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("order"), sheet).unwrap();
    let command = format!("solve --items order --save-request saved --work-limit 1 {job} {flags}");
    let (code, _, errors) = run(folder.path(), &command.split_whitespace().collect::<Vec<_>>());
    let saved = fs::read(folder.path().join("saved")).ok().filter(|_| code < 2);
    (saved.map_or(Value::Null, |saved| serde_json::from_slice::<Value>(&saved).unwrap()["problem"].take()), errors)
}

/// Each item as "diameter/bore x count", with its weight if it has one.
fn items(problem: &Value) -> String {
    let item = |item: &Value| {
        let [outer, inner, count, weight] =
            ["diameter", "innerDiameter", "minCount", "weight"].map(|field| item[field].as_f64());
        let weight = weight.map(|weight| format!(" @{weight}")).unwrap_or_default();
        format!("{}/{} x{}{weight}", outer.unwrap(), inner.unwrap_or(0.0), count.unwrap_or(0.0))
    };
    problem["items"].as_array().into_iter().flatten().map(item).collect::<Vec<_>>().join(", ")
}

/// Each case is a sheet, flags, its items (none for a refusal), and what standard error must hold.
fn assert_readings(cases: &[(&str, &str, &str, &str)]) {
    let wrong = cases.iter().filter_map(|&(sheet, flags, expected, said)| {
        let (problem, errors) = read(sheet, flags);
        (items(&problem) != expected || !errors.contains(said))
            .then(|| format!("{sheet:?} {flags}: {}\n{errors}", items(&problem)))
    });
    let wrong: Vec<String> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn weights_are_in_the_unit_that_a_person_would_take() {
    let pipes = "OD,wall,weight,qty\n110,5,18,167\n";
    let rolls = "roll,diameter,weight,qty\nkraft,1200,2.1,9\n";
    assert_readings(&[
        (pipes, "--max-weight 24t", "", "denser than any metal: give --weight-unit"),
        (pipes, "--max-weight 24t --objective min-cost --rectangle 2400x2300", "", "--weight-unit"),
        (pipes, "--max-weight 24t --weight-unit kg", "110/100 x167 @0.018", "\"weight\" as weight in kg"),
        (pipes, "--max-weight 24000", "110/100 x167 @18", ""),
        (
            rolls,
            "--max-weight 24t",
            "1200/0 x9 @2.1",
            "taken to be in t, like --max-weight; if they are not, give --weight-unit",
        ),
        (rolls, "--max-weight 2t", "", "heavier than --max-weight"),
        ("OD,qty\n110,3\n", "--max-weight 24t", "110/0 x3", "no item has a weight"),
        ("OD,kg each,qty\n110,2,3\n90,,1\n", "--max-weight 24kg", "110/0 x3 @2, 90/0 x1", "row 3: there is no weight"),
        ("OD,Weight (oz),qty\n110,2,3\n", "--max-weight 24kg", "", "not a unit"),
    ]);
}

#[test]
fn weights_and_quantities_go_by_length() {
    let rate = "OD,Weight (kg/m),qty\n200,7.5,4\n";
    let metres = "OD,Quantity (m)\n200,100\n";
    assert_readings(&[
        ("OD,kg/m,Length (m),qty\n200,7.5,6,4\n", "", "200/0 x4 @45", "\"kg/m\" as weight in kg/m"),
        ("OD,kg/m,length,qty\n200,7.5,6000,4\n90,2,12,1\n", "", "200/0 x4 @45, 90/0 x1 @24", "taken to be in mm"),
        ("OD,Wt/ft (lb),qty\n200,3,4\n", "--piece-length 20ft", "200/0 x4 @60", ""),
        ("OD,weight,qty\n200,500 kg/km,4\n", "--piece-length 10m --max-weight 1t", "200/0 x4 @0.005", ""),
        (rate, "--max-weight 24t", "", "--piece-length"),
        (rate, "", "200/0 x4", "is left out; to use it, give --piece-length"),
        (metres, "", "", "--piece-length"),
        (metres, "--piece-length 12", "", "needs a unit"),
        (metres, "--piece-length 12m", "200/0 x9", ""),
        ("OD,qty\n200,17.4 m\n90,3 pcs\n", "--piece-length 5800", "200/0 x3, 90/0 x3", ""),
        ("OD,qty,UOM,Length (ft)\n200,100,ft,20\n90,3,ea,20\n", "", "200/0 x5, 90/0 x3", "\"UOM\" as quantity-unit"),
        ("OD,qty,unit\n0.2,4,m\n", "", "200/0 x4", "unit of the sizes"),
        (
            "OD,qty,UOM\n4.5,200,ft\n",
            "--objective min-cost --rectangle 96x96 --unit in",
            "",
            "--column quantity-unit=UOM",
        ),
        ("OD,qty,UOM\n200,500,kg\n", "", "", "no unit for a quantity"),
    ]);
}

#[test]
fn headings_are_understood_by_their_words() {
    assert_readings(&[
        (
            "Flange OD (A),Bolt circle diameter,Bore (B),Hole diameter,No. of bolts,Qty\n165,125,61,18,4,2\n",
            "",
            "165/61 x2",
            "",
        ),
        ("OD,Bolt circle,Hole diameter,qty\n165,125,18,2\n", "", "165/0 x2", "--column bore=3"),
        ("class,Pipe OD,qty\nD,110,2\n", "", "110/0 x2", ""),
        ("DN;d;D;qty\n50;61;165;2\n", "", "165/61 x2", ""),
        ("O,C,R,qty\n165,125,92,2\n", "", "", "--column diameter"),
        ("Diameter,SDR,qty\n110,SDR 11,2\n", "", "110/90 x2", ""),
        ("Diameter,SDR,wall,qty\n110,11,10.4,2\n", "", "110/89.2 x2", ""),
        ("pipe_id,pipe_od,qty\n7,110,2\n", "", "110/0 x2", "\"pipe_id\" as id"),
        ("pipe_od,pipe_id,qty\n110,99.4,2\n", "", "110/99.4 x2", ""),
        ("OD min,OD max,qty\n110,110.7,2\n", "", "110.7/0 x2", ""),
        ("Nominal OD,Min wall,Nominal wall,Max wall,qty\n110,4,5,6,2\n", "", "110/100 x2", ""),
        ("Flange diameter,Outside dia.,qty\n110,--,2\n--,90,1\n", "", "110/0 x2, 90/0 x1", ""),
        ("OD (in),ID (in),ID (ft),qty\n4,3,0.25,2\n", "--objective min-cost --rectangle 96x48", "4/3 x2", ""),
        ("Inlet diameter,Outlet diameter\n110,90\n", "", "", "could each be the diameter"),
        ("NPS,qty\n4,2\n", "", "", "nominal size"),
        ("Pipe diameters\nNPS,qty\n4,2\n", "", "", "--column diameter=NPS"),
        ("OD,thk,qty\n110,5,2\n", "", "110/0 x2", "--column wall=thk"),
        ("OD,thk,qty\n110,5,2\n", "--column wall=THK", "110/100 x2", ""),
        ("Leveys;Antal\n110;2\n", "--column diameter=leveys --column quantity=2", "110/0 x2", ""),
        ("OD,qty\n110,2\n", "--column wall=thk", "", "no such column, only \"OD\", \"qty\""),
        ("Nombre;Diámetro;Cantidad\ntapa;110;2\n", "", "110/0 x2", "\"Nombre\" as id"),
        ("Diamètre;Nombre\n110;2\n", "", "110/0 x2", ""),
        ("Наружный диаметр, мм;Толщина стенки, мм;Кол-во, шт\n108;4,5;2\n", "", "108/99 x2", ""),
        ("品名,外径(mm),肉厚(mm),本数\n管,114.3,4.5,2\n", "", "114.3/105.3 x2", ""),
    ]);
}

#[test]
fn a_header_may_have_two_rows() {
    assert_readings(&[
        ("part,Diameter,,qty\n,inner,outer,\na,90,110,2\n", "", "110/90 x2", ""),
        (",Diameter,,\npart,inner,outer,qty\na,90,110,2\n", "", "110/90 x2", ""),
        (",Flange,,Bolts,\npart,Diameter,Qty,Diameter,Qty\na,165,2,16,4\n", "", "165/0 x2", ""),
        ("OD,,Wall,,qty\nin,mm,in,mm,\n0.675,17.1,0.091,2.31,2\n", "", "17.145/12.5222 x2", "differ a little"),
        ("OD,Pressure,Volume,qty\ncm,psi,m^3/m,pcs\n11,160,0.008,2\n", "", "110/0 x2", ""),
        (
            "Customer,Hill & Dale\npart,OD,qty\nRings\na,110,2\nSumme,,2\n",
            "",
            "110/0 x2",
            "row 5: it is taken for a total",
        ),
    ]);
}

#[test]
fn rows_are_pieces_where_nothing_counts_them() {
    assert_readings(&[
        ("tag,cable_od,tray\nA,12,4\nB,12,7\n", "", "12/0 x1, 12/0 x1", "each row is one piece"),
        ("OD,Antal\n110,4\n90,20\n", "", "", "--column quantity=Antal"),
        ("OD,Antal\n110,4\n90,20\n", "--column none=Antal", "110/0 x1, 90/0 x1", ""),
        ("OD,qty\n110,4\n90,\n", "", "", "row 3: the quantity is missing"),
        ("12\n9,5\n", "", "12/0 x1, 9.5/0 x1", "no header"),
        ("# from the survey\nred,12\nblue,9.5\n", "", "12/0 x1, 9.5/0 x1", "column 1 as id"),
        ("12,5\n9,5\n", "", "", "--decimal-mark comma"),
        ("12,5\n9,5\n", "--column diameter=1 --column quantity=2", "12/0 x5, 9/0 x5", ""),
        ("OD,bore,qty\n110,—,2\n90,---,1\n", "", "110/0 x2, 90/0 x1", ""),
        ("OD,wall,ID,qty\n110,5,98,2\n110,6,99,1\n", "", "110/98 x2, 110/98 x1", "rows 2, 3: the bore and the wall"),
        ("OD,qty\n110,110.00000000000001\n", "", "110/0 x110", ""),
    ]);
}

#[test]
fn a_long_list_keeps_every_id() {
    let rows: String = (0..20_000).map(|row| format!("W{row},{}\n", 4 + row % 3)).collect();
    let (problem, errors) = read(format!("tag,OD\n{rows}"), "--objective min-size --circle open");
    assert_eq!(problem["items"][19_999], json!({"id": "W19999", "diameter": 5.0, "minCount": 1}), "{errors}");
    let ids = read("Bezeichnung;Ø\nRohr;12\nRohr;14\n;14\n", "").0["items"].take();
    assert_eq!([0, 1, 2].map(|row| ids[row]["id"].clone()), ["Rohr", "Rohr-2", "d14"]);
}

#[test]
fn a_short_sheet_in_a_code_page_is_known_by_its_headings() {
    let sheets = [
        (encoding_rs::GBK, "外径,数量\n110,2\n"),
        (encoding_rs::SHIFT_JIS, "外径,個数\n110,2\n"),
        (encoding_rs::WINDOWS_1251, "Диаметр;шт\n110;2\n"),
        (encoding_rs::WINDOWS_1250, "Średnica;Ilość\n110;2\n"),
        (encoding_rs::WINDOWS_1254, "Dış çap;Adet\n110;2\n"),
    ];
    for (encoding, sheet) in sheets {
        assert_eq!(items(&read(encoding.encode(sheet).0, "").0), "110/0 x2", "{sheet}");
    }
}

#[test]
fn a_run_says_in_one_line_how_it_read_the_sheet() {
    let (_, errors) = read("Part,OD (in),Qty\na,2.375,3\n", "--objective min-size --circle open");
    assert_eq!(
        errors,
        "order: read 1 row, with \"Part\" as id, \"OD (in)\" as diameter in inches, \"Qty\" as quantity\n"
    );
}

#[test]
fn the_order_route_takes_the_options_and_tells_the_columns() {
    let server = Server::start(&[]);
    let post = |query: &str| {
        let line = format!("POST /v1/order?objective=OBJECTIVE_MIN_COST&{query}");
        fetch(&server.address("http"), &line, &[], "DN,thk,weight,Quantity (m)\n200,10,40,100\n").json()
    };
    let refused = post("unit=mm")["error"].take();
    assert_eq!(refused["columns"][0], json!({"number": 1, "heading": "DN", "role": "none", "unit": ""}));
    let order = post("unit=mm&column=diameter=DN&column=wall=2&pieceLength=12m&weightUnit=kg&maxWeight=24t");
    assert_eq!((items(&order), &order["weightUnit"]), ("200/180 x9 @0.04".into(), &json!("t")));
    assert_eq!(order["columns"][1], json!({"number": 2, "heading": "thk", "role": "wall", "unit": "mm"}));
    assert_eq!(post("column=width=1")["error"]["field"], "column");
}

#[test]
fn a_load_takes_its_lengths_and_its_walls_from_the_sheet() {
    let cases = [
        ("lying", "OD,thk,Length (m),qty\n110,5,5.8,2\n", "", "110/100 x2 5800", "\"thk\" as wall"),
        ("lying", "OD,L,qty\n110,5800,2\n", "", "110/0 x2 5800", ""),
        ("lying", "OD,Length,kg/m,qty\n110,6,2,2\n", "", "110/0 x2 @12 6000", "taken to be in m"),
        ("lying", "OD,qty\n110,2\n", "--piece-length 12m", "110/0 x2 12000", ""),
        ("lying", "OD,qty\n110,2\n", "", "110/0 x2", "no column gives a length"),
        ("lying", "OD,Length,qty\n110,6000,2\n160,,3\n", "", "", "row 3, column \"Length\": the length is missing"),
        ("lying", "OD (in),Length,qty\n6,20,2\n", "", "", "20 has no unit"),
        ("lying", "OD,Length (m),qty\n110,13,2\n", "", "", "problem.items[0].length: 13000 is more than"),
        (
            "standing",
            "Ø,Höhe (cm),Max load (t),kg,qty\n585,88,0.5,215,2\n",
            "",
            "585/0 x2 @215 880 500",
            "as max-load in t",
        ),
        ("standing", "diameter,width,length (m),qty\n1250,2100,5000,2\n", "", "1250/0 x2 2100", "as a roll's is"),
        ("standing", "diameter,height,qty\n585,0.88,2\n", "", "", "0.88 has no unit, and may be in mm or in m"),
        ("flat", "OD,thk,height,qty\n110,5,880,2\n", "", "110/0 x2", "not guessed to be the wall"),
    ];
    for (mode, sheet, flags, expected, said) in cases {
        let (problem, errors) = read(sheet, &format!("--objective min-cost --preset 40ft --mode {mode} {flags}"));
        let more =
            ["length", "maxLoad"].map(|field| problem["items"][0][field].as_f64().map(|figure| format!(" {figure}")));
        let found = items(&problem) + &more.map(Option::unwrap_or_default).concat();
        assert!(found == expected && errors.contains(said), "{sheet:?}: {found}\n{errors}");
    }
}

#[test]
fn a_preset_is_a_section_for_lying_items_and_a_floor_for_standing_ones() {
    let container = |flags: &str| read("OD (mm),height (mm),kg,qty\n585,880,200,2\n", flags).0["containers"][0].take();
    let sizes = |flags: &str| {
        let container = container(flags);
        let pointers = ["/shape/rectangle/width", "/shape/rectangle/height", "/length", "/maxWeight"];
        pointers.map(|pointer| container.pointer(pointer).and_then(Value::as_f64).unwrap_or(0.0))
    };
    assert_eq!(sizes("--objective min-cost --mode lying --preset 20ft"), [2352.0, 2393.0, 5898.0, 28200.0]);
    assert_eq!(
        sizes("--objective min-length --mode standing --preset trailer --max-weight 9t"),
        [0.0, 2480.0, 2700.0, 9.0]
    );
    assert_eq!(
        sizes("--objective min-cost --mode standing --preset euro-pallet,length=2m --unit cm"),
        [120.0, 80.0, 200.0, 1500.0]
    );
    assert_eq!(sizes("--objective min-cost --mode lying --rectangle 2350x2390x12030"), [2350.0, 2390.0, 12030.0, 0.0]);
    assert!(read("OD\n1\n", "--objective min-cost --rectangle 2350x2390x12m").1.contains("give each its own"));
    let balance =
        &container("--objective min-cost --mode standing --rectangle 4000x2000x2000 --balance 1000x200")["balance"];
    assert_eq!(balance["rectangle"], json!({"x": 1500.0, "y": 900.0, "width": 1000.0, "height": 200.0}));
}
