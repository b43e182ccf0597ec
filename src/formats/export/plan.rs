//! Divides a layout into the cross-sections, tiers and loading steps that the exported files show.

use std::ops::Range;

use crate::{
    formats::wording,
    model::{Container, Interval, Item, Layout, Mode, Problem, check::Checked, rules::Support},
};

/// The most sections or tiers that are drawn for one layout. A pipe may appear in every section, so the number of
/// sections multiplies the size of a drawing.
pub const MOST_SECTIONS: usize = 48;

/// The plan of a single layout: the layout, with the nesting and the supports that the check derived for it.
#[derive(Clone, Copy)]
pub struct Plan<'a> {
    pub problem: &'a Problem,
    pub layout: &'a Layout,
    /// The layout's number in the packing, from 1.
    pub number: usize,
    /// For each placement, the placement whose bore holds it.
    pub hosts: &'a [Option<usize>],
    /// What each placement rests on. Empty unless the items lie or stand.
    pub supports: &'a [Support],
}

/// The placements that one picture shows: a cross-section of lying items, or a tier of standing items.
pub struct Section {
    /// Empty if the layout has only one section.
    pub title: String,
    /// Indices into the layout's placements.
    pub members: Vec<usize>,
}

/// Up to [`MOST_SECTIONS`] sections or tiers of one layout.
pub struct Sections {
    pub list: Vec<Section>,
    /// Whether every placement is in a section of `list`.
    pub is_complete: bool,
}

/// The name of the group of `item`. Empty if it has none.
pub fn group_name<'a>(problem: &'a Problem, item: &Item) -> &'a str {
    item.group.map_or("", |group| &problem.planning.groups[group])
}

impl<'a> Plan<'a> {
    pub fn all(problem: &'a Problem, checked: &'a Checked) -> impl Iterator<Item = Self> {
        checked.packing.layouts.iter().enumerate().map(move |(index, layout)| Self {
            problem,
            layout,
            number: index + 1,
            hosts: &checked.hosts[index],
            supports: &checked.supports[index],
        })
    }

    pub fn container(&self) -> &'a Container {
        &self.problem.containers[self.layout.container]
    }

    pub fn item(&self, placement: usize) -> &'a Item {
        &self.problem.items[self.layout.placements[placement].item]
    }

    /// The layout's tiers if its items stand, and otherwise its cross-sections. There is always at least one.
    pub fn sections(&self) -> Sections {
        let mut sections = if self.problem.mode == Mode::Standing { self.tiers() } else { self.cuts() };
        if sections.list.len() <= 1 {
            sections.list =
                vec![Section { title: String::new(), members: (0..self.layout.placements.len()).collect() }];
        }
        sections
    }

    fn tiers(&self) -> Sections {
        let (mut tiers, mut sections): (Vec<usize>, Vec<Section>) = Default::default();
        for (index, support) in self.supports.iter().enumerate() {
            let tier = support.bearers().next().map_or(0, |lower| tiers[lower] + 1);
            tiers.push(tier);
            if tier == sections.len() && tier < MOST_SECTIONS {
                sections.push(Section { title: wording::loading::tier(tier), members: Vec::new() });
            }
            if let Some(section) = sections.get_mut(tier) {
                section.members.push(index);
            }
        }
        Sections { list: sections, is_complete: tiers.iter().all(|&tier| tier < MOST_SECTIONS) }
    }

    /// The fewest cross-sections that together meet every placement. Each cuts just before the nearest far end of a
    /// placement that no earlier section meets.
    fn cuts(&self) -> Sections {
        let count = self.layout.placements.len();
        let slack = self.layout.slack(self.problem);
        let intervals: Vec<Interval> = (0..count).map(|index| self.layout.interval(self.problem, index)).collect();
        let mut sections = Vec::new();
        let mut cut = f64::NEG_INFINITY;
        while let Some(end) =
            intervals.iter().filter(|interval| interval.start > cut).map(|interval| interval.end).reduce(f64::min)
        {
            if sections.len() == MOST_SECTIONS {
                return Sections { list: sections, is_complete: false };
            }
            cut = end - 2.0 * slack;
            let members: Vec<usize> =
                (0..count).filter(|&index| (intervals[index].start..=intervals[index].end).contains(&cut)).collect();
            let start = members.iter().map(|&index| intervals[index].start).fold(0.0, f64::max);
            sections.push(Section { title: wording::loading::section(start, end, &self.problem.unit), members });
        }
        Sections { list: sections, is_complete: true }
    }

    /// The loading steps, as ranges of placements. A step is a pipe with everything nested in it, or a column.
    pub fn steps(&self) -> Vec<Range<usize>> {
        let mut steps: Vec<Range<usize>> = Vec::new();
        for (index, support) in self.supports.iter().enumerate() {
            let base = if self.problem.mode == Mode::Standing { support.bearers().next() } else { self.hosts[index] };
            match steps.last_mut().filter(|step| base.is_some_and(|base| step.contains(&base))) {
                Some(step) => step.end += 1,
                None => steps.push(index..index + 1),
            }
        }
        steps
    }
}
