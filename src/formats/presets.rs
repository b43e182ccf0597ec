//! The usual containers, trailers and pallets, which the command line and the page share.

use serde::Deserialize;

/// The list, as the page reads it.
pub const PRESETS: &str = include_str!("presets.json");

/// The inside sizes in millimetres, and the payload in kilograms.
#[derive(Clone, Debug, Deserialize)]
pub struct Preset {
    pub name: String,
    pub title: String,
    pub length: f64,
    pub width: f64,
    pub height: f64,
    pub payload: f64,
}

impl Preset {
    /// The one of this `name`, in any case, or a sentence that lists them all.
    pub fn named(name: &str) -> Result<Self, String> {
        let all: Vec<Self> = serde_json::from_str(PRESETS).map_err(|error| error.to_string())?;
        let found = all.iter().find(|preset| preset.name.eq_ignore_ascii_case(name)).cloned();
        found.ok_or_else(|| {
            format!("{name:?} is none of {}", all.into_iter().map(|preset| preset.name).collect::<Vec<_>>().join(", "))
        })
    }
}
