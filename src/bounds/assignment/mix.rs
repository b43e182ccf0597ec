//! Turns the program's dual prices into a measure. Any non-negative prices give a valid measure, so nothing here relies
//! on HiGHS being exact.

use super::{
    instance::Instance,
    place::{Owner, Place},
    program::{Block, Formulation, unit},
};
use crate::{
    bounds::Measure,
    engine::{Bottleneck, Source},
    milp::Finish,
    model::precision::{lowered, raised},
};

/// One place's limits, summed at their dual prices into a single limit.
struct Tariff {
    /// The fee of each of the place's items.
    prices: Vec<f64>,
    /// An upper bound on the fees in one room, in parts by the kind of limit that each part comes from.
    rent: Vec<(Bottleneck, f64)>,
}

/// The mixed measure. An item's size is its lowest fee in any place, less the rent of its own bore. A container's
/// capacity is its rent.
pub fn of_prices(instance: &Instance, formulation: &Formulation, finish: &Finish) -> Measure {
    let problem = instance.problem;
    let price = |row: usize| Some(finish.row_prices[row].abs()).filter(|price| price.is_finite()).unwrap_or(0.0);
    let mut cheapest = vec![f64::INFINITY; problem.items.len()];
    let mut rents = vec![0.0; problem.items.len()];
    let mut capacities = vec![0.0; problem.containers.len()];
    let mut weights: Vec<(Bottleneck, f64)> = Vec::new();
    for (place, block) in instance.places.iter().zip(&formulation.blocks) {
        let Tariff { prices, rent } = tariff(place, block, price);
        place.items.iter().zip(prices).for_each(|(&item, price)| cheapest[item] = cheapest[item].min(price));
        let rooms = block.rooms.at(finish);
        let total = raised(rent.iter().map(|(_, part)| part).sum());
        match &place.owner {
            Owner::Container(index) => {
                capacities[*index] = total * instance.held[*index];
                weights.extend(rent.iter().map(|&(bottleneck, part)| (bottleneck, part * rooms)));
            }
            Owner::Hosts(hosts) => {
                hosts.iter().for_each(|&host| rents[host] = total);
                weights.push((Bottleneck::Bores, total * rooms));
            }
        }
    }
    let net = |item: usize| {
        // An item without a place is in no packing, so any price will do.
        let pays = if cheapest[item].is_finite() { cheapest[item] } else { price(item) };
        instance.crossed[item] * (lowered(pays) - rents[item])
    };
    let mut sizes: Vec<f64> = (0..problem.items.len()).map(net).collect();
    let uses = formulation.uses(instance, finish);
    for &(index, row, unit) in &formulation.measures {
        let measure = &instance.measures[index].0;
        let price = price(row) / unit;
        sizes.iter_mut().zip(&measure.sizes).for_each(|(size, its_size)| *size += lowered(price * its_size));
        capacities.iter_mut().zip(&measure.capacities).for_each(|(capacity, its)| *capacity += raised(price * its));
        let held: f64 = measure.capacities.iter().zip(&uses).map(|(capacity, uses)| capacity * uses).sum();
        weights.push((measure.source.bottleneck(), price * held));
    }
    // An item whose bore has a higher rent than its own fee has a negative size. Count it as 0, and lower the demand as
    // if the most pieces of it were placed.
    let given: f64 = sizes.iter().zip(&instance.most).map(|(size, most)| (-size).max(0.0) * most).sum();
    sizes.iter_mut().for_each(|size| *size = size.max(0.0));
    let taken: f64 = sizes.iter().zip(&problem.items).map(|(size, item)| size * item.min_count as f64).sum();
    Measure { source: Source::Mix(heaviest(&weights)), sizes, demand: lowered(taken) - raised(given), capacities }
}

fn tariff(place: &Place, block: &Block, price: impl Fn(usize) -> f64) -> Tariff {
    let mut tariff = Tariff { prices: vec![0.0; place.items.len()], rent: Vec::new() };
    for (capacity, row) in place.capacities.iter().zip(block.capacities.clone()) {
        let price = price(row) / unit(capacity.total);
        tariff.prices.iter_mut().zip(&capacity.sizes).for_each(|(total, size)| *total += price * size);
        tariff.rent.push((capacity.bottleneck, price * capacity.total));
    }
    for (class, row) in place.listed_classes().iter().zip(block.classes.clone()) {
        tariff.prices[class.members.clone()].iter_mut().for_each(|total| *total += price(row));
    }
    let worth =
        |filling: &Vec<usize>| block.classes.clone().zip(filling).map(|(row, &count)| price(row) * count as f64).sum();
    tariff.rent.push((Bottleneck::Fit, place.list.iter().map(worth).fold(0.0, f64::max)));
    tariff
}

/// The bottleneck with the greatest total weight.
fn heaviest(weights: &[(Bottleneck, f64)]) -> Bottleneck {
    let total =
        |wanted: &Bottleneck| weights.iter().filter(|(kind, _)| kind == wanted).map(|(_, weight)| weight).sum::<f64>();
    let kinds = [Bottleneck::Fit, Bottleneck::Bores, Bottleneck::Weight, Bottleneck::Fill, Bottleneck::Area];
    kinds.into_iter().max_by(|first, second| total(first).total_cmp(&total(second))).unwrap_or(Bottleneck::Area)
}
