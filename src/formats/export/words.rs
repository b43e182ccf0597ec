//! Describes a [`Plan`] with the shared [`wording`]. No text here is escaped until it goes through [`escaped`].

use std::ops::Range;

use super::plan::Plan;
use crate::{
    formats::{
        text::{measured, printable, rounded_to, with_unit},
        wording::{self, layout::Outline},
    },
    model::{Mode, Shape},
};

/// Escapes `text` for use in SVG and HTML.
pub fn escaped(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}

/// The numbers of a step's placements, counted from 1, such as "7" or "7–9".
pub fn numbers(step: &Range<usize>) -> String {
    if step.len() == 1 { step.end.to_string() } else { format!("{}–{}", step.start + 1, step.end) }
}

/// Joins `names` with `joint`. A run of equal names is written once with its count, as in "3 × drum".
fn listed(names: &[String], joint: &str) -> String {
    let runs = names.chunk_by(|first, second| first == second);
    runs.map(|run| if run.len() == 1 { run[0].clone() } else { format!("{} × {}", run.len(), run[0]) })
        .collect::<Vec<_>>()
        .join(joint)
}

impl Plan<'_> {
    pub fn title(&self) -> String {
        let id = &self.container().id;
        let material = self.layout.material(self.problem);
        let material = if id.contains(material) { String::new() } else { format!(" ({material})") };
        format!("{}. {id}{material} × {}", self.number, self.layout.repeat)
    }

    /// The container's size, such as "2350 × 2390 × 12030 mm".
    pub fn size(&self) -> String {
        let shape = &self.layout.shape;
        let [width, height, _] = shape.sides();
        let outline = match shape.section() {
            Shape::Circle { .. } => Outline::Round { diameter: width },
            _ => Outline::Sides { width, height },
        };
        wording::layout::size(outline, self.container().length.or(shape.length()), &self.problem.unit)
    }

    /// The length that sets how positions are rounded: they are given to about a thousandth of it.
    fn rounding_scale(&self) -> f64 {
        self.layout.shape.bounds().longer_side()
    }

    /// Such as "69 items, 81.3% used".
    pub fn contents(&self) -> String {
        let Self { problem, layout, hosts, .. } = self;
        let (utilization, fill) = (layout.utilization(problem), layout.fill(problem, hosts));
        wording::layout::contents(problem.mode, layout.placements.len(), utilization, fill)
    }

    /// The weight of the items, with its unit. None if they weigh nothing.
    pub fn weight(&self) -> Option<String> {
        let weight = self.problem.weight_of(&self.layout.placements);
        (weight > 0.0).then(|| measured(weight, &self.problem.weight_unit))
    }

    /// The height of a load, with its unit.
    pub fn load_height(&self) -> Option<String> {
        let height = self.layout.load_height(self.problem)?;
        Some(with_unit(&rounded_to(height, self.rounding_scale()), &self.problem.unit))
    }

    /// The coordinates of the centre of gravity, with their unit. None if the items weigh nothing.
    pub fn centre_of_gravity(&self) -> Option<String> {
        let (centre, z) = self.layout.centre_of_gravity(self.problem)?;
        let point = wording::layout::point(centre.x, centre.y, (z > 0.0).then_some(z), self.rounding_scale());
        Some(with_unit(&point, &self.problem.unit))
    }

    /// The label of each placement: its number in the loading order. An outermost pipe gets the range of numbers of its
    /// whole step, and the pipes nested in it get no label.
    pub fn labels(&self) -> Vec<String> {
        let mut labels = vec![String::new(); self.layout.placements.len()];
        match self.problem.mode {
            Mode::Lying => self.steps().into_iter().for_each(|step| labels[step.start] = numbers(&step)),
            _ => labels.iter_mut().enumerate().for_each(|(index, label)| *label = (index + 1).to_string()),
        }
        labels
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

    /// Where the placement at `index` goes and what it rests on, such as "at x 400, y 250, on the floor."
    pub fn place(&self, index: usize) -> String {
        let placement = self.layout.placements[index];
        let has_z = self.container().length.is_some() && (self.problem.mode == Mode::Lying || placement.z > 0.0);
        let z = has_z.then_some(placement.z);
        let point = wording::layout::point(placement.centre.x, placement.centre.y, z, self.rounding_scale());
        wording::loading::place(&point, &self.support(index))
    }

    /// What the placement at `index` rests on, such as "on 3 and the wall".
    pub fn support(&self, index: usize) -> String {
        wording::loading::support(&self.supports[index], self.hosts[index])
    }

    /// The CSV's value for the sides on which the placement at `index` needs a chock. Empty if it needs none.
    pub fn chocks(&self, index: usize) -> &'static str {
        match self.supports[index].chocks {
            [false, false] => "",
            [true, false] => "left",
            [false, true] => "right",
            [true, true] => "both",
        }
    }
}
