//! The wording of a result, shared by the command line, the exported files and the page.
//!
//! The phrases stand in `phrases.json`. The modules here fill them in for the command line, the report and the SVG.
//! The server sends the same file to the page, whose `words.js` fills them in for the browser. The returned text is
//! not escaped, and may hold ids and units from the request.

pub mod costs;
pub mod layout;
pub mod loading;
mod phrases;
pub mod result;

pub use self::phrases::PHRASES_JSON;
