//! The places where two sizes of a request multiply, each at ten times the usual size or at its limit:
//! `cargo bench --bench limits`. Each runs in a process of its own, so that the peak memory is its own. Linux only.

use std::{
    env,
    error::Error,
    fs,
    io::{self, Cursor, Read, Write},
    process::{Command, Stdio},
    time::Instant,
};

use roundel::{Solver, v1};
use serde_json::{Value, json};
use zip::{ZipWriter, write::SimpleFileOptions};

/// The name of a call, and its encoded request.
type Request = (&'static str, Vec<u8>);

type Case = (&'static str, fn() -> Request);

const CASES: [Case; 16] = [
    ("Check: 20,000 rods beside 200,000 shims", || check(rods(0.0))),
    ("Check: 20,000 rods through 200,000 washers", || check(rods(190.0))),
    ("Check: 100,000 discs inside 1,000 rings", || check(nested())),
    ("Check: 100,000 discs beside a comb of 5,000 corners", || check(comb())),
    ("Check: 400 long pipes on 200,000 short ones", || check(long_on_short())),
    ("SVG: 20,000 rods beside 200,000 shims", || render(rods(0.0), "SVG")),
    ("Report: 400 long pipes on 200,000 short ones", || render(long_on_short(), "HTML")),
    ("DXF: 125 loads of 48 tiers and 2,000 keep-outs", || render(tiers(), "DXF")),
    ("SVG: the same", || render(tiers(), "SVG")),
    ("Report: 20,000 layouts of 20,000 items", || render(many_layouts(), "HTML")),
    ("DXF: the same", || render(many_layouts(), "DXF")),
    ("Remnants: the same", || render(many_layouts(), "REMNANTS")),
    ("Solve: 20,000 items, each alone in an outline of 5,000 corners", many_outlines),
    ("Read: 20,000 parts in a block with a name of 120 KB", long_block_name),
    ("Read: 1,000,000 inserts on a layer with a name of 40 KB", long_layer_name),
    ("Read: 2,000,000 cells that repeat one text of 300 bytes", repeated_cells),
];

fn main() -> Result<(), Box<dyn Error>> {
    if let [_, name, call] = &env::args().collect::<Vec<_>>()[..] {
        return measure(name, call);
    }
    println!("| Call | Seconds | Peak MB | Answer |\n| --- | --- | --- | --- |");
    for (name, request) in CASES {
        let (call, bytes) = request();
        let mut child = Command::new(env::current_exe()?).args([name, call]).stdin(Stdio::piped()).spawn()?;
        child.stdin.take().ok_or("no pipe")?.write_all(&bytes)?;
        child.wait()?;
    }
    Ok(())
}

/// Times the `call` whose request is on standard input, decoding included.
fn measure(name: &str, call: &str) -> Result<(), Box<dyn Error>> {
    let solver = Solver::new();
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    let started = Instant::now();
    let answer = match call {
        "check" => solver.check(&roundel::from_json(&bytes)?).map(|verdict| format!("valid: {}", verdict.valid)),
        "render" => solver.render(&roundel::from_json(&bytes)?).map(|file| format!("{} KB", file.content.len() >> 10)),
        "solve" => solver.solve(&roundel::from_json(&bytes)?).map(|last| last.outcome.unwrap_or_default().detail),
        _ => {
            let mut request = v1::ReadRequest::default();
            request.content = bytes;
            solver.read(&request).map(|file| file.reading)
        }
    };
    let seconds = started.elapsed().as_secs_f64();
    let answer = answer.unwrap_or_else(|refusal| format!("refused: {}", refusal.cause()));
    println!("| {name} | {seconds:.2} | {} | {answer:.70} |", peak_megabytes()?);
    Ok(())
}

fn peak_megabytes() -> Result<u64, Box<dyn Error>> {
    let status = fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("no peak")?;
    Ok(line.trim_end_matches("kB").trim().parse::<u64>()? >> 10)
}

fn check(plan: Value) -> Request {
    ("check", plan.to_string().into())
}

fn render(mut plan: Value, format: &str) -> Request {
    plan["format"] = json!(format!("FORMAT_{format}"));
    ("render", plan.to_string().into())
}

fn rectangle(width: f64, height: f64) -> Value {
    json!({"rectangle": {"width": width, "height": height}})
}

/// `problem`, with `placements` in its container "c".
fn plan(problem: Value, placements: impl Iterator<Item = Value>) -> Value {
    json!({"problem": problem, "packing": {"layouts": [{"container": "c", "placements": placements.collect::<Vec<_>>()}]}})
}

/// Rods and a stack of shims. The rods stand inside the stack if the shims have a `bore`, and otherwise beside it.
fn rods(bore: f64) -> Value {
    let left = if bore > 0.0 { 50.0 } else { 250.0 };
    let problem = json!({
        "mode": "MODE_STANDING",
        "items": [{"id": "shim", "diameter": 200, "innerDiameter": bore, "length": 1}, {"id": "rod", "diameter": 0.5, "length": 200_000}],
        "containers": [{"id": "c", "shape": rectangle(400.0, 200.0), "length": 200_000}],
    });
    let shims = (0..200_000).map(|tier| json!({"item": "shim", "x": 100, "y": 100, "z": tier}));
    let rods =
        (0..20_000).map(|rod| json!({"item": "rod", "x": left + f64::from(rod % 200) / 2.0, "y": 50 + rod / 200}));
    plan(problem, shims.chain(rods))
}

fn small_discs() -> impl Iterator<Item = Value> {
    (0..100_000).map(|number| json!({"item": "disc", "x": 1 + number % 300, "y": 1 + number / 300}))
}

fn nested() -> Value {
    let ring = |number: u32| json!({"id": number.to_string(), "diameter": 2_002 + 2 * number, "innerDiameter": 2_001 + 2 * number});
    let items: Vec<Value> = (0..1_000).map(ring).chain([json!({"id": "disc", "diameter": 1})]).collect();
    let problem = json!({"items": items, "containers": [{"id": "c", "shape": {"circle": {"diameter": 5_000}}}]});
    plan(problem, (0..1_000).map(|number| json!({"item": number.to_string()})).chain(small_discs()))
}

/// Discs beside a comb-shaped outline. The test that a disc is inside must count all the comb's teeth.
fn comb() -> Value {
    let tooth = |corner: u32| json!({"x": 5_400 - corner, "y": if corner.is_multiple_of(2) { 400.0 } else { 0.5 }});
    let ends = [json!({"x": 0, "y": 400}), json!({"x": 0, "y": 0}), json!({"x": 5_400, "y": 0})];
    let points: Vec<Value> = (0..4_997).map(tooth).chain(ends).collect();
    let container = json!({"id": "c", "shape": {"polygon": {"points": points}}});
    plan(json!({"items": [{"id": "disc", "diameter": 1}], "containers": [container]}), small_discs())
}

fn long_on_short() -> Value {
    let problem = json!({
        "mode": "MODE_LYING",
        "items": [{"id": "short", "diameter": 2, "length": 1}, {"id": "long", "diameter": 2, "length": 500}],
        "containers": [{"id": "c", "shape": rectangle(802.0, 4.0), "length": 500}],
    });
    let short =
        (0..401 * 500).map(|number| json!({"item": "short", "x": 1 + 2 * (number % 401), "y": 1, "z": number / 401}));
    let long = (0..400).map(|number| json!({"item": "long", "x": 2 + 2 * number, "y": 1.0 + 3_f64.sqrt()}));
    plan(problem, short.chain(long))
}

fn tiers() -> Value {
    let hole =
        |number: i32| json!({"circle": {"x": number % 45 * 28 - 620, "y": number / 45 * 28 - 620, "diameter": 3}});
    let holes: Vec<Value> = (0..2_000).map(hole).collect();
    let floor =
        json!({"id": "c", "shape": {"circle": {"diameter": 2_000}}, "keepOuts": holes, "length": 48, "count": 125});
    let column: Vec<Value> = (0..48).map(|tier| json!({"item": "a", "x": 900, "z": tier})).collect();
    json!({
        "problem": {"mode": "MODE_STANDING", "containers": [floor], "items": [{"id": "a", "diameter": 10, "length": 1}]},
        "packing": {"layouts": vec![json!({"container": "c", "placements": column}); 125]},
    })
}

fn listed_items(count: u32) -> Vec<Value> {
    (0..count).map(|number| json!({"id": number.to_string(), "diameter": 10, "minCount": 1})).collect()
}

fn many_layouts() -> Value {
    let layout = |number: u32| json!({"container": "c", "placements": [{"item": number.to_string(), "x": 5, "y": 5}]});
    let container = json!({"id": "c", "shape": rectangle(19.0, 11.0)});
    json!({
        "problem": {"objective": "OBJECTIVE_MIN_COST", "items": listed_items(20_000), "containers": [container]},
        "packing": {"layouts": (0..20_000).map(layout).collect::<Vec<_>>()},
    })
}

fn many_outlines() -> Request {
    let corner = |number: u32| {
        let (y, x) = (f64::from(number) * std::f64::consts::TAU / 5_000.0).sin_cos();
        json!({"x": 8.0 * x, "y": 8.0 * y})
    };
    let container = json!({"id": "c", "shape": {"polygon": {"points": (0..5_000).map(corner).collect::<Vec<_>>()}}});
    let problem = json!({"objective": "OBJECTIVE_MIN_COST", "items": listed_items(20_000), "containers": [container]});
    ("solve", json!({"problem": problem}).to_string().into())
}

fn drawing(entities: &str, blocks: &str) -> Request {
    let text =
        format!("0\nSECTION\n2\nBLOCKS\n{blocks}0\nENDSEC\n0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF\n");
    ("read", text.into_bytes())
}

fn long_block_name() -> Request {
    let name = "B".repeat(120_000);
    let circle = |part: u32| {
        format!("0\nCIRCLE\n10\n{}\n20\n{}\n40\n{}\n", part % 150 * 99, part / 150 * 99, 10.0 + f64::from(part) / 1e3)
    };
    let circles: String = (0..20_000).map(circle).collect();
    drawing(&format!("0\nINSERT\n2\n{name}\n"), &format!("0\nBLOCK\n2\n{name}\n{circles}0\nENDBLK\n"))
}

fn long_layer_name() -> Request {
    let block = format!("0\nBLOCK\n2\nB\n0\nLINE\n8\n{}\n6\nDASHED\n0\nENDBLK\n", "ä".repeat(20_000));
    drawing("0\nINSERT\n2\nB\n70\n1000\n71\n1000\n", &block)
}

/// An OpenDocument workbook of about 1 KB.
fn repeated_cells() -> Request {
    let cell = |text: &str, repeat: u32| {
        format!(
            r#"<table:table-cell table:number-columns-repeated="{repeat}"><text:p>{text}</text:p></table:table-cell>"#
        )
    };
    let content = format!(
        r#"<table:table table:name="order"><table:table-row>{}</table:table-row><table:table-row table:number-rows-repeated="39000">{}{}</table:table-row></table:table>"#,
        cell("diameter", 1),
        cell("10", 1),
        cell(&"note ".repeat(60), 50),
    );
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("content.xml", SimpleFileOptions::default()).expect("an entry");
    archive.write_all(content.as_bytes()).expect("a write to memory");
    ("read", archive.finish().expect("an archive").into_inner())
}
