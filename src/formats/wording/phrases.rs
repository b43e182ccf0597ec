//! Reads the table of phrases, and fills in their placeholders.

use std::{collections::HashMap, sync::LazyLock};

use serde::Deserialize;

/// The table of phrases, as the server sends it to the page.
pub const PHRASES_JSON: &str = include_str!("phrases.json");

/// The table of phrases, parsed on first use.
pub static PHRASES: LazyLock<Phrases> =
    LazyLock::new(|| serde_json::from_str(PHRASES_JSON).expect("a test parses the embedded phrases"));

/// Text with placeholders in braces, such as `{share} used`.
#[derive(Deserialize)]
pub struct Template(String);

impl Template {
    /// Replaces each placeholder with the value of its name. Braces inside a value are left as they are.
    pub fn fill(&self, values: &[(&str, &str)]) -> String {
        let mut text = String::new();
        let mut rest = self.0.as_str();
        while let Some((before, opened)) = rest.split_once('{')
            && let Some((name, after)) = opened.split_once('}')
        {
            let value = values.iter().find(|(known, _)| *known == name).map(|(_, value)| *value);
            debug_assert!(value.is_some(), "no value for {name} in {:?}", self.0);
            text.extend([before, value.unwrap_or(name)]);
            rest = after;
        }
        text + rest
    }
}

/// The part of `phrases.json` that Rust uses. Each map is keyed by the names of an enum's values in the protos.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Phrases {
    pub status: HashMap<String, String>,
    pub stop: HashMap<String, String>,
    pub objective: HashMap<String, Quantity>,
    pub default_value: DefaultValue,
    pub noun: Nouns,
    pub result: ResultPhrases,
    pub costs: CostPhrases,
    pub layout: LayoutPhrases,
    pub loading: LoadingPhrases,
    pub chock: HashMap<String, String>,
}

/// The quantity that an objective measures.
#[derive(Deserialize)]
pub struct Quantity {
    pub name: String,
    /// The power of the length unit: 0 for a plain number, 1 for a length, 2 for an area and 3 for a volume.
    pub dimension: u8,
}

/// What `OBJECTIVE_MAX_VALUE` measures when the request gives no values and no zones.
#[derive(Deserialize)]
pub struct DefaultValue {
    pub area: Quantity,
    pub volume: Quantity,
}

/// Nouns in the singular. Each forms its plural with an s.
#[derive(Deserialize)]
pub struct Nouns {
    pub ball: String,
    pub chock: String,
    pub container: String,
    pub disc: String,
    pub item: String,
    pub piece: String,
    pub pierce: String,
}

/// Phrases about a whole result.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ResultPhrases {
    pub ending: Template,
    pub in_containers: Template,
    pub bound: Template,
    pub grid_bound: Template,
    pub gap: Template,
    pub limited_by: Template,
    pub any_material: String,
}

/// Phrases about what a plan costs, what it lacks, and how it differs from the previous one.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct CostPhrases {
    pub parts: Template,
    pub missing_count: Template,
    pub missing: Template,
    pub missing_item: Template,
    pub split: Template,
    pub split_group: Template,
    pub kept: Template,
    pub renumbered: Template,
    pub new: Template,
    pub dropped: Template,
    pub none: String,
    pub more: Template,
    pub is_kept: Template,
    pub is_new: String,
    pub groups: Template,
    pub no_layouts: String,
}

/// Phrases about one layout.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct LayoutPhrases {
    pub heading: Template,
    pub round: Template,
    pub sides: Template,
    pub point: Template,
    pub point_in_space: Template,
    pub used: Template,
    pub filled: Template,
    pub weight: Template,
    pub height: Template,
    pub centre_of_gravity: Template,
    pub cut: Template,
    pub scrap: Template,
    pub offcut: Template,
}

/// Phrases about the loading order of lying or standing items.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct LoadingPhrases {
    pub first_tier: String,
    pub tier: Template,
    pub section: Template,
    pub place: Template,
    pub inside: Template,
    pub on: Template,
    pub floor: String,
    pub wall: String,
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;
    use crate::formats::descriptors::enumeration;

    /// The names of the values of an enum in the protos, starting with the unspecified value.
    fn value_names(enum_name: &str) -> Vec<&'static str> {
        enumeration(&format!(".roundel.v1.{enum_name}")).unwrap().value.iter().map(|value| value.name()).collect()
    }

    #[test]
    fn every_status_stop_reason_and_chock_has_a_phrase() {
        let groups = [
            (&PHRASES.status, &value_names("Status")[..]),
            (&PHRASES.stop, &value_names("Stop")[..]),
            (&PHRASES.chock, &value_names("Chock")[1..]),
        ];
        for (phrases, names) in groups {
            for &name in names {
                assert!(phrases.get(name).is_some_and(|phrase| !phrase.is_empty()), "{name}");
            }
            assert_eq!(phrases.len(), names.len(), "{phrases:?}");
        }
    }

    #[test]
    fn every_objective_has_a_name_and_the_phrases_of_the_page() {
        let table: Value = serde_json::from_str(PHRASES_JSON).unwrap();
        let names = &value_names("Objective")[1..];
        for &name in names {
            for key in ["name", "found", "limit"] {
                assert!(table["objective"][name][key].as_str().is_some_and(|text| !text.is_empty()), "{name}.{key}");
            }
        }
        assert_eq!(PHRASES.objective.len(), names.len());
    }

    #[test]
    fn braces_in_a_value_are_not_filled_in() {
        let template = Template("{first} and {second}.".into());
        assert_eq!(template.fill(&[("first", "{second}"), ("second", "2")]), "{second} and 2.");
    }
}
