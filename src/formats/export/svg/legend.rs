//! The colour of each item, and the entries that explain them.

use crate::{
    formats::{
        export::plan::Plan,
        text::{measured, rounded},
    },
    model::{Item, ItemTypes, Problem},
};

const PALETTE: [&str; 10] =
    ["#3b75af", "#ef8636", "#519e3e", "#c53a32", "#8d69b8", "#45a8b8", "#d57dbf", "#b5a22e", "#84584e", "#6f7b87"];
/// Item count above which the items of one type share a colour and a legend entry.
const MOST_SEPARATE_ITEMS: usize = 60;

/// The items in groups, each group with a colour and a legend entry.
pub struct Legend {
    groups: Vec<Vec<usize>>,
    /// The index of each item's group.
    pub group_of: Vec<usize>,
}

impl Legend {
    pub fn of(problem: &Problem) -> Self {
        let count = problem.items.len();
        if count <= MOST_SEPARATE_ITEMS {
            return Self { groups: (0..count).map(|item| vec![item]).collect(), group_of: (0..count).collect() };
        }
        let types = ItemTypes::of(problem);
        Self {
            groups: (0..types.count()).map(|group| types.members(group).to_vec()).collect(),
            group_of: (0..count).map(|item| types.type_of(item)).collect(),
        }
    }

    /// Each group's colour and its text, not yet escaped.
    pub fn entries(&self, problem: &Problem, plans: &[Plan]) -> Vec<(String, String)> {
        let counts = problem.count_in_layouts(plans.iter().map(|plan| plan.layout));
        let entry = |(group, members): (usize, &Vec<usize>)| {
            let (item, placed) = (&problem.items[members[0]], members.iter().map(|&item| counts[item]).sum::<usize>());
            let others = if members.len() > 1 { format!(" and {} more", members.len() - 1) } else { String::new() };
            (colour(group), format!("{}{others}: {placed} × {}", item.id, size(item, &problem.unit)))
        };
        self.groups.iter().enumerate().map(entry).collect()
    }
}

/// Such as "Ø 96.8 / 110 × 5800 mm".
pub fn size(item: &Item, unit: &str) -> String {
    let bore = if item.bore > 0.0 { format!("{} / ", rounded(2.0 * item.bore)) } else { String::new() };
    match item.length {
        Some(length) => format!("Ø {bore}{} × {}", rounded(2.0 * item.radius), measured(length, unit)),
        None => format!("Ø {bore}{}", measured(2.0 * item.radius, unit)),
    }
}

pub fn colour(index: usize) -> String {
    // Past the palette, each hue advances by the golden angle, which keeps it far from all earlier hues.
    const GOLDEN_ANGLE: f64 = 137.508;
    let turned = || format!("hsl({:.0}, 55%, {}%)", index as f64 * GOLDEN_ANGLE % 360.0, 40 + 10 * (index % 3));
    PALETTE.get(index).map_or_else(turned, |&colour| colour.into())
}
