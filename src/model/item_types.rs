//! Items that differ only in id and counts. The searches see each such type once, however many rows list it.

use std::collections::{HashMap, VecDeque};

use super::{
    Item, Layout, Packing, Placement, Problem, Shortfall,
    rules::{self, Rule},
};

/// The items of a problem, grouped.
#[derive(Debug)]
pub struct ItemTypes {
    /// For each type, its items in the problem's order.
    members: Vec<Vec<usize>>,
    /// For each item, its type.
    types: Vec<usize>,
}

impl ItemTypes {
    /// Groups the items of `problem`. An item that is fixed somewhere is a type of its own, since no other may take its
    /// place. So is every item where layouts cost something or are known, since dealing would change the layouts.
    pub fn of(problem: &Problem) -> Self {
        let mut is_fixed = vec![false; problem.items.len()];
        problem.containers.iter().flat_map(|container| &container.fixed).for_each(|fixed| is_fixed[fixed.item] = true);
        let rules: Vec<&dyn Rule> = rules::in_use(problem).collect();
        let mut known = HashMap::new();
        let mut grouped = Self { members: Vec::new(), types: Vec::new() };
        for (index, item) in problem.items.iter().enumerate() {
            let key = (
                [item.radius, item.bore, item.length.unwrap_or(0.0)].map(f64::to_bits),
                problem.objective.maximizes().then_some(item.value.to_bits()),
                (is_fixed[index] || problem.values_layouts()).then_some(index),
                item.group.filter(|_| problem.has_split_cost()),
                item.shortfall.map(|shortfall| shortfall.cost.to_bits()),
                rules.iter().flat_map(|rule| rule.attributes(item)).collect::<Vec<_>>(),
            );
            let number = *known.entry(key).or_insert(grouped.members.len());
            if number == grouped.members.len() {
                grouped.members.push(Vec::new());
            }
            grouped.members[number].push(index);
            grouped.types.push(number);
        }
        grouped
    }

    pub fn count(&self) -> usize {
        self.members.len()
    }

    /// Whether each item is a type of its own.
    pub fn are_items(&self) -> bool {
        self.members.len() == self.types.len()
    }

    pub fn members(&self, of_type: usize) -> &[usize] {
        &self.members[of_type]
    }

    pub fn type_of(&self, item: usize) -> usize {
        self.types[item]
    }

    /// `problem` with one item for each type.
    pub fn merged(&self, problem: &Problem) -> Problem {
        let merge = |members: &Vec<usize>| {
            let total = |count: fn(&Item) -> usize| {
                members.iter().map(|&item| count(&problem.items[item])).fold(0, usize::saturating_add)
            };
            let first = problem.items[members[0]].clone();
            let id = match members.len() - 1 {
                0 => first.id.clone(),
                others => format!("{} and {others} like it", first.id).into(),
            };
            let shortfall = first.shortfall.map(|shortfall| Shortfall { ordered: total(Item::ordered), ..shortfall });
            Item {
                id,
                min_count: total(|item| item.min_count),
                max_count: total(|item| item.max_count),
                shortfall,
                ..first
            }
        };
        let mut containers = problem.containers.clone();
        containers.iter_mut().for_each(|container| self.rename(&mut container.fixed));
        Problem {
            items: self.members.iter().map(merge).collect(),
            containers,
            planning: problem.planning.clone(),
            unit: String::new(),
            weight_unit: String::new(),
            ..*problem
        }
    }

    /// Converts a packing of the original problem to a packing of the [merged](Self::merged) problem.
    pub fn merged_packing(&self, mut packing: Packing) -> Packing {
        packing.layouts.iter_mut().for_each(|layout| self.rename(&mut layout.placements));
        packing
    }

    fn rename(&self, placements: &mut [Placement]) {
        placements.iter_mut().for_each(|placement| placement.item = self.types[placement.item]);
    }

    /// Converts a valid packing of the merged problem back, by assigning an item of `problem` to each placement. A
    /// repeated layout is split where its copies get different items.
    pub fn dealt(&self, problem: &Problem, packing: &Packing) -> Packing {
        let mut totals = vec![0; self.count()];
        for layout in &packing.layouts {
            layout.placements.iter().for_each(|placement| totals[placement.item] += layout.repeat);
        }
        let mut queues: Vec<_> =
            self.members.iter().zip(totals).map(|(members, total)| quotas(problem, members, total)).collect();
        let mut layouts = Vec::new();
        for layout in &packing.layouts {
            let mut places: HashMap<usize, usize> = HashMap::new();
            layout.placements.iter().for_each(|placement| *places.entry(placement.item).or_default() += 1);
            let mut left = layout.repeat;
            while left > 0 {
                // As many copies as the first item of each type can fill by itself, or else one.
                let copies =
                    |(&of_type, places): (&usize, &usize)| queues[of_type].front().map_or(0, |next| next.1) / places;
                let repeat = places.iter().map(copies).fold(left, usize::min).max(1);
                let deal = |placement: &Placement| {
                    let queue: &mut VecDeque<_> = &mut queues[placement.item];
                    let (item, quota) = queue.pop_front()?;
                    if quota > repeat {
                        queue.push_front((item, quota - repeat));
                    }
                    Some(Placement { item, ..*placement })
                };
                let placements = layout.placements.iter().filter_map(deal).collect();
                layouts.push(Layout { container: layout.container, repeat, shape: layout.shape.clone(), placements });
                left -= repeat;
            }
        }
        Packing { layouts }
    }
}

/// Shares `total` pieces among the items `members`: the earliest get what is ordered first, and then the surplus.
/// Returns each item that gets any, with its number of pieces.
fn quotas(problem: &Problem, members: &[usize], total: usize) -> VecDeque<(usize, usize)> {
    let mut spare = total.saturating_sub(members.iter().map(|&item| problem.items[item].ordered()).sum());
    let mut left = total - spare;
    let quota = |&index: &usize| {
        let item = &problem.items[index];
        let ordered = left.min(item.ordered());
        let extra = spare.min(item.max_count - item.ordered());
        left -= ordered;
        spare -= extra;
        (index, ordered + extra)
    };
    members.iter().map(quota).filter(|&(_, quota)| quota > 0).collect()
}
