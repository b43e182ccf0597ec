//! A layout's facts and steps in words. Nothing here is escaped until it goes through [`escaped`].

use std::ops::Range;

use super::plan::Plan;
use crate::{
    formats::text::{counted, fullness, measured, printable, rounded, rounded_to},
    model::{Mode, Shape},
};

/// Safe as text in SVG and in HTML.
pub fn escaped(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}

/// A step's placements as people count them, such as "7" or "7–9".
pub fn numbers(step: &Range<usize>) -> String {
    if step.len() == 1 { step.end.to_string() } else { format!("{}–{}", step.start + 1, step.end) }
}

/// With each run of one name counted, as in "3 × drum".
fn listed(names: &[String], joint: &str) -> String {
    let runs = names.chunk_by(|first, second| first == second);
    runs.map(|run| if run.len() == 1 { run[0].clone() } else { format!("{} × {}", run.len(), run[0]) })
        .collect::<Vec<_>>()
        .join(joint)
}

/// Such as "1, 2 and 3".
fn enumerated(names: &[String]) -> String {
    match names {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

impl Plan<'_> {
    pub fn title(&self) -> String {
        let id = &self.container().id;
        let material = self.layout.material(self.problem);
        let material = if id.contains(material) { String::new() } else { format!(" ({material})") };
        format!("{}. {id}{material} × {}", self.number, self.layout.repeat)
    }

    /// The container's, such as "2350 × 2390 × 12030 mm".
    pub fn size(&self) -> String {
        let shape = &self.layout.shape;
        let [width, height, _] = self.layout.shape.sides().map(rounded);
        let sides = if matches!(shape.section(), Shape::Circle { .. }) {
            format!("Ø {width}")
        } else {
            format!("{width} × {height}")
        };
        let length = self.container().length.or(shape.length()).map(|length| format!(" × {}", rounded(length)));
        format!("{sides}{} {}", length.unwrap_or_default(), self.problem.unit).trim_end().into()
    }

    /// A position in the container, to about a thousandth of its side.
    pub fn position(&self, coordinate: f64) -> String {
        rounded_to(coordinate, self.layout.shape.bounds().longer_side())
    }

    /// Such as "69 items, 81.3% used".
    pub fn contents(&self) -> String {
        let Self { problem, layout, .. } = self;
        let share = fullness(problem.mode != Mode::Flat, layout.utilization(problem), layout.fill(problem, self.hosts));
        format!("{}, {share}", counted(layout.placements.len(), "item"))
    }

    pub fn weight(&self) -> Option<String> {
        let weight = self.problem.weight_of(&self.layout.placements);
        (weight > 0.0).then(|| measured(weight, &self.problem.weight_unit))
    }

    pub fn load_height(&self) -> Option<String> {
        Some(
            format!("{} {}", self.position(self.layout.load_height(self.problem)?), self.problem.unit)
                .trim_end()
                .into(),
        )
    }

    pub fn centre_of_gravity(&self) -> Option<String> {
        let (centre, z) = self.layout.centre_of_gravity(self.problem)?;
        let z = if z > 0.0 { format!(", z {}", self.position(z)) } else { String::new() };
        Some(
            format!("x {}, y {}{z} {}", self.position(centre.x), self.position(centre.y), self.problem.unit)
                .trim_end()
                .into(),
        )
    }

    /// What is loaded in `step`: a column from the bottom up, or a pipe with what each bore holds in brackets.
    pub fn cargo(&self, step: &Range<usize>) -> String {
        let mut names: Vec<String> = step.clone().map(|index| self.item(index).id.to_string()).collect();
        if self.problem.mode == Mode::Standing {
            return listed(&names, ", then ");
        }
        let mut guests = vec![Vec::new(); step.len()];
        for place in (0..step.len()).rev() {
            let mut own: Vec<String> = std::mem::take(&mut guests[place]);
            own.reverse();
            if !own.is_empty() {
                names[place] += &format!(" [{}]", listed(&own, ", "));
            }
            if let Some(host) = self.hosts[step.start + place].filter(|_| place > 0) {
                guests[host - step.start].push(std::mem::take(&mut names[place]));
            }
        }
        names.swap_remove(0)
    }

    /// Where the placement at `index` goes.
    pub fn place(&self, index: usize) -> String {
        let placement = self.layout.placements[index];
        let has_z = self.container().length.is_some() && (self.problem.mode == Mode::Lying || placement.z > 0.0);
        let z = if has_z { format!(", z {}", self.position(placement.z)) } else { String::new() };
        format!("x {}, y {}{z}", self.position(placement.centre.x), self.position(placement.centre.y))
    }

    /// What it rests on, such as "on 3 and the wall".
    pub fn support(&self, index: usize) -> String {
        let support = &self.supports[index];
        let host = self.hosts[index];
        let mut pipes: Vec<usize> = support.bearers().filter(|&bearer| Some(bearer) != host).collect();
        // Two bearers are named from left to right, and more by their numbers.
        if pipes.len() > 2 {
            pipes.sort_unstable();
        }
        let mut bearers: Vec<String> = pipes.into_iter().map(|pipe| (pipe + 1).to_string()).collect();
        bearers.extend(
            support
                .on_container
                .then(|| if support.bearers().next().is_none() { "the floor" } else { "the wall" }.into()),
        );
        let parts = [
            host.map(|host| format!("in {}", host + 1)),
            (!bearers.is_empty()).then(|| format!("on {}", enumerated(&bearers))),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// The sides on which it needs a chock; empty for none.
    pub fn chocks(&self, index: usize) -> &'static str {
        match self.supports[index].chocks {
            [false, false] => "",
            [true, false] => "left",
            [false, true] => "right",
            [true, true] => "both",
        }
    }
}
