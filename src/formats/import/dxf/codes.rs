//! The DXF group codes that are read. A code's meaning depends on the kind of record that it is in.

/// The name of a section, layer or block, or of the block that an INSERT places.
pub const NAME: u16 = 2;
pub const LINE_TYPE: u16 = 6;
pub const LAYER: u16 = 8;
/// The x of a record's main point: a start, centre, vertex, control point, base point or insertion point.
pub const X: u16 = 10;
/// The x of a LINE's end, or of an ELLIPSE's major axis.
pub const SECOND_X: u16 = 11;
/// The y of a record's main point.
pub const Y: u16 = 20;
/// 1 if the entity is invisible.
pub const INVISIBLE: u16 = 60;
/// A layer's colour, which is negative if the layer is off.
pub const COLOUR: u16 = 62;
/// 1 if the entity is in paper space.
pub const PAPER_SPACE: u16 = 67;
pub const FLAGS: u16 = 70;
pub const EXTRUSION_X: u16 = 210;
pub const EXTRUSION_Z: u16 = 230;

// CIRCLE and ARC, with angles in degrees.
pub const RADIUS: u16 = 40;
pub const START_ANGLE: u16 = 50;
pub const END_ANGLE: u16 = 51;

// ELLIPSE, with parameters in radians.
pub const AXIS_RATIO: u16 = 40;
pub const START_PARAMETER: u16 = 41;
pub const END_PARAMETER: u16 = 42;

// VERTEX and LWPOLYLINE.
pub const BULGE: u16 = 42;

// SPLINE.
pub const KNOT: u16 = 40;
pub const WEIGHT: u16 = 41;
pub const DEGREE: u16 = 71;

// INSERT, with its rotation in degrees.
pub const X_SCALE: u16 = 41;
pub const Y_SCALE: u16 = 42;
pub const COLUMN_SPACING: u16 = 44;
pub const ROW_SPACING: u16 = 45;
pub const ROTATION: u16 = 50;
pub const COLUMN_COUNT: u16 = 70;
pub const ROW_COUNT: u16 = 71;
