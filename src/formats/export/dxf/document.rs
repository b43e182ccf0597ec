//! The structure of a DXF R2010 file: every section, table and object that AutoCAD requires, each with its handle and
//! its owner. The dxf crate leaves some of these out, and AutoCAD then rejects the file.

use std::fmt::{Display, Write};

use crate::{
    formats::{export::output::Output, units::Unit},
    model::{Bounds, Point},
};

/// The handles of the objects that others refer to. The rest are numbered from [`FIRST_FREE_HANDLE`].
const NO_OWNER: Handle = Handle(0);
const ROOT: Handle = Handle(1);
const GROUPS: Handle = Handle(2);
const LAYOUTS: Handle = Handle(3);
const PLOT_STYLES: Handle = Handle(4);
const NORMAL_PLOT_STYLE: Handle = Handle(5);
const MODEL: Space = Space { block: "*Model_Space", tab: "Model", record: Handle(6), layout: Handle(7) };
const PAPER: Space = Space { block: "*Paper_Space", tab: "Layout1", record: Handle(8), layout: Handle(9) };
const FIRST_FREE_HANDLE: u64 = 0x10;
/// The size of the initial view, as a multiple of the drawing's size.
const VIEW_MARGIN: f64 = 1.1;
/// The initial view's width divided by its height.
const VIEW_ASPECT: f64 = 1.6;
/// The AutoCAD colour index that is white on a dark screen and black on paper.
pub const PLAIN_COLOUR: u8 = 7;

#[derive(Clone, Copy, PartialEq)]
struct Handle(u64);

impl Display for Handle {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{:X}", self.0)
    }
}

/// Model space or paper space, with the handles of its block record and its layout object.
struct Space {
    block: &'static str,
    tab: &'static str,
    record: Handle,
    layout: Handle,
}

/// Writes each group code on one line and its value on the next.
macro_rules! tags {
    ($document:expr, $($code:expr => $value:expr),+) => {{ $($document.tag($code, $value);)+ }};
}

/// A DXF file that is being written. Layer names and labels must not hold control characters.
pub struct Document<'a> {
    output: &'a mut Output,
    next_handle: u64,
}

impl<'a> Document<'a> {
    /// Opens the ENTITIES section. `output` must be empty.
    pub fn new(output: &'a mut Output) -> Self {
        let mut document = Self { output, next_handle: FIRST_FREE_HANDLE };
        tags!(document, 0 => "SECTION", 2 => "ENTITIES");
        document
    }

    /// Whether the output has reached its limit, so that nothing more is written.
    pub fn is_full(&self) -> bool {
        self.output.is_full()
    }

    pub fn circle(&mut self, layer: &str, centre: Point, radius: f64) {
        self.entity("CIRCLE", layer, "AcDbCircle");
        tags!(self, 10 => centre.x, 20 => centre.y, 30 => 0, 40 => radius);
    }

    pub fn closed_polyline(&mut self, layer: &str, corners: &[Point]) {
        self.entity("LWPOLYLINE", layer, "AcDbPolyline");
        tags!(self, 90 => corners.len(), 70 => 1);
        corners.iter().for_each(|corner| tags!(self, 10 => corner.x, 20 => corner.y));
    }

    pub fn label(&mut self, layer: &str, start: Point, height: f64, text: &str) {
        self.entity("TEXT", layer, "AcDbText");
        tags!(self, 10 => start.x, 20 => start.y, 30 => 0, 40 => height, 1 => text, 100 => "AcDbText");
    }

    pub fn centred_label(&mut self, layer: &str, middle: Point, height: f64, text: &str) {
        const CENTRED: u8 = 1;
        const MIDDLE: u8 = 2;
        self.entity("TEXT", layer, "AcDbText");
        tags!(self, 10 => middle.x, 20 => middle.y, 30 => 0, 40 => height, 1 => text, 72 => CENTRED);
        tags!(self, 11 => middle.x, 21 => middle.y, 31 => 0, 100 => "AcDbText", 73 => MIDDLE);
    }

    /// Writes the other sections around the entities. `layers` gives each layer's name and colour index, and the
    /// initial view shows `extent`.
    pub fn finish(mut self, layers: &[(&str, u8)], unit: Option<Unit>, extent: Bounds) {
        self.tag(0, "ENDSEC");
        self.at_the_front(|document| {
            document.section("CLASSES", Self::classes);
            document.section("TABLES", |document| document.tables(layers, extent));
            document.section("BLOCKS", Self::blocks);
        });
        self.section("OBJECTS", |document| document.objects(extent));
        self.tag(0, "EOF");
        // The header names the first unused handle, so it is written last.
        self.at_the_front(|document| document.section("HEADER", |document| document.header(unit, extent)));
    }

    /// Writes `content`, and moves it to the start of the file.
    fn at_the_front(&mut self, content: impl FnOnce(&mut Self)) {
        let end = self.output.bytes().len();
        content(self);
        self.output.move_back(end, 0);
    }

    fn tag(&mut self, code: u16, value: impl Display) {
        // `Output` records a refused write, and the caller checks for one at the end.
        let _ = write!(self.output, "{code:>3}\r\n{value}\r\n");
    }

    fn handle(&mut self) -> Handle {
        self.next_handle += 1;
        Handle(self.next_handle - 1)
    }

    fn section(&mut self, name: &str, content: impl FnOnce(&mut Self)) {
        tags!(self, 0 => "SECTION", 2 => name);
        content(self);
        self.tag(0, "ENDSEC");
    }

    fn entity(&mut self, kind: &str, layer: &str, class: &str) {
        self.entity_in(&MODEL, kind, layer, class);
    }

    fn entity_in(&mut self, space: &Space, kind: &str, layer: &str, class: &str) {
        let handle = self.handle();
        tags!(self, 0 => kind, 5 => handle, 330 => space.record, 100 => "AcDbEntity");
        if space.record == PAPER.record {
            self.tag(67, 1);
        }
        tags!(self, 8 => layer, 100 => class);
    }

    fn header(&mut self, unit: Option<Unit>, Bounds { low, high }: Bounds) {
        const UNIT_CODES: [(&str, u8); 7] =
            [("in", 1), ("ft", 2), ("mm", 4), ("cm", 5), ("m", 6), ("km", 7), ("µm", 13)];
        let symbol = unit.map_or("", |unit| unit.symbol);
        let code = UNIT_CODES.into_iter().find(|&(known, _)| known == symbol).map_or(0, |(_, code)| code);
        let seed = Handle(self.next_handle);
        tags!(self, 9 => "$ACADVER", 1 => "AC1024", 9 => "$DWGCODEPAGE", 3 => "ANSI_1252", 9 => "$HANDSEED", 5 => seed);
        tags!(self, 9 => "$EXTMIN", 10 => low.x, 20 => low.y, 30 => 0, 9 => "$EXTMAX", 10 => high.x, 20 => high.y, 30 => 0);
        tags!(self, 9 => "$INSUNITS", 70 => code, 9 => "$MEASUREMENT", 70 => u8::from(!["in", "ft"].contains(&symbol)));
    }

    fn classes(&mut self) {
        let classes = [
            ("ACDBDICTIONARYWDFLT", "AcDbDictionaryWithDefault"),
            ("ACDBPLACEHOLDER", "AcDbPlaceHolder"),
            ("LAYOUT", "AcDbLayout"),
        ];
        for (name, class) in classes {
            tags!(self, 0 => "CLASS", 1 => name, 2 => class, 3 => "ObjectDBX Classes", 90 => 0, 91 => 0, 280 => 0, 281 => 0);
        }
    }

    /// Writes a symbol table. `record` receives the table's handle, and writes all of an entry but its first tag.
    fn table<T>(&mut self, name: &str, entries: &[T], record: impl Fn(&mut Self, Handle, &T)) {
        let table = self.handle();
        tags!(self, 0 => "TABLE", 2 => name, 5 => table, 330 => NO_OWNER, 100 => "AcDbSymbolTable");
        // The count is a 16-bit hint.
        self.tag(70, entries.len().min(i16::MAX as usize));
        if name == "DIMSTYLE" {
            self.tag(100, "AcDbDimStyleTable");
        }
        for entry in entries {
            self.tag(0, name);
            record(self, table, entry);
        }
        self.tag(0, "ENDTAB");
    }

    fn record(&mut self, table: Handle, class: &str, name: &str) {
        let handle = self.handle();
        // A dimension style has its handle under group code 105, because it uses code 5 for another purpose.
        let code = if class == "AcDbDimStyleTableRecord" { 105 } else { 5 };
        tags!(self, code => handle, 330 => table, 100 => "AcDbSymbolTableRecord", 100 => class, 2 => name, 70 => 0);
    }

    fn tables(&mut self, layers: &[(&str, u8)], extent: Bounds) {
        self.table("VPORT", &[extent], |document, table, extent| {
            let height = VIEW_MARGIN * extent.height().max(extent.width() / VIEW_ASPECT);
            document.record(table, "AcDbViewportTableRecord", "*Active");
            tags!(document, 10 => 0, 20 => 0, 11 => 1, 21 => 1, 12 => extent.centre().x, 22 => extent.centre().y);
            tags!(document, 16 => 0, 26 => 0, 36 => 1, 17 => 0, 27 => 0, 37 => 0, 40 => height, 41 => VIEW_ASPECT);
        });
        self.table("LTYPE", &["ByBlock", "ByLayer", "Continuous"], |document, table, name| {
            document.record(table, "AcDbLinetypeTableRecord", name);
            tags!(document, 3 => "", 72 => b'A', 73 => 0, 40 => 0);
        });
        self.table("LAYER", &[&[("0", PLAIN_COLOUR)], layers].concat(), |document, table, (name, colour)| {
            const DEFAULT_LINE_WEIGHT: i8 = -3;
            document.record(table, "AcDbLayerTableRecord", name);
            tags!(document, 62 => colour, 6 => "Continuous", 370 => DEFAULT_LINE_WEIGHT, 390 => NORMAL_PLOT_STYLE);
        });
        self.table("STYLE", &["Standard"], |document, table, name| {
            document.record(table, "AcDbTextStyleTableRecord", name);
            tags!(document, 40 => 0, 41 => 1, 50 => 0, 71 => 0, 42 => 1, 3 => "txt", 4 => "");
        });
        for empty in ["VIEW", "UCS"] {
            self.table(empty, &[], |_, _, (): &()| {});
        }
        self.table("APPID", &["ACAD"], |document, table, name| document.record(table, "AcDbRegAppTableRecord", name));
        self.table("DIMSTYLE", &["Standard"], |document, table, name| {
            document.record(table, "AcDbDimStyleTableRecord", name);
        });
        self.table("BLOCK_RECORD", &[MODEL, PAPER], |document, table, space| {
            tags!(document, 5 => space.record, 330 => table, 100 => "AcDbSymbolTableRecord");
            tags!(document, 100 => "AcDbBlockTableRecord", 2 => space.block, 340 => space.layout, 70 => 0, 280 => 1, 281 => 0);
        });
    }

    fn blocks(&mut self) {
        for space in [MODEL, PAPER] {
            self.entity_in(&space, "BLOCK", "0", "AcDbBlockBegin");
            tags!(self, 2 => space.block, 70 => 0, 10 => 0, 20 => 0, 30 => 0, 3 => space.block, 1 => "");
            self.entity_in(&space, "ENDBLK", "0", "AcDbBlockEnd");
        }
    }

    fn dictionary(&mut self, kind: &str, handle: Handle, owner: Handle, entries: &[(&str, Handle)]) {
        tags!(self, 0 => kind, 5 => handle, 330 => owner, 100 => "AcDbDictionary", 281 => 1);
        entries.iter().for_each(|(name, entry)| tags!(self, 3 => name, 350 => entry));
    }

    fn objects(&mut self, Bounds { low, high }: Bounds) {
        let dictionaries = [("ACAD_GROUP", GROUPS), ("ACAD_LAYOUT", LAYOUTS), ("ACAD_PLOTSTYLENAME", PLOT_STYLES)];
        self.dictionary("DICTIONARY", ROOT, NO_OWNER, &dictionaries);
        self.dictionary("DICTIONARY", GROUPS, ROOT, &[]);
        self.dictionary("DICTIONARY", LAYOUTS, ROOT, &[PAPER, MODEL].map(|space| (space.tab, space.layout)));
        self.dictionary("ACDBDICTIONARYWDFLT", PLOT_STYLES, ROOT, &[("Normal", NORMAL_PLOT_STYLE)]);
        tags!(self, 100 => "AcDbDictionaryWithDefault", 340 => NORMAL_PLOT_STYLE);
        tags!(self, 0 => "ACDBPLACEHOLDER", 5 => NORMAL_PLOT_STYLE, 330 => PLOT_STYLES);
        for (order, space) in [MODEL, PAPER].into_iter().enumerate() {
            const IS_MODEL: u16 = 1024;
            let flags = if space.record == MODEL.record { IS_MODEL } else { 0 };
            tags!(self, 0 => "LAYOUT", 5 => space.layout, 330 => LAYOUTS);
            // An A3 page in millimetres, at a scale of 1 to 1, for no printer in particular.
            tags!(self, 100 => "AcDbPlotSettings", 1 => "", 2 => "none_device", 4 => "", 6 => "", 44 => 420, 45 => 297);
            tags!(self, 142 => 1, 143 => 1, 70 => flags, 72 => 1, 73 => 0, 74 => 5, 7 => "", 75 => 16, 147 => 1);
            tags!(self, 100 => "AcDbLayout", 1 => space.tab, 70 => 1, 71 => order, 10 => 0, 20 => 0, 11 => 420, 21 => 297);
            tags!(self, 12 => 0, 22 => 0, 32 => 0, 14 => low.x, 24 => low.y, 34 => 0, 15 => high.x, 25 => high.y, 35 => 0);
            tags!(self, 146 => 0, 13 => 0, 23 => 0, 33 => 0, 16 => 1, 26 => 0, 36 => 0, 17 => 0, 27 => 1, 37 => 0);
            tags!(self, 76 => 0, 330 => space.record);
        }
    }
}
