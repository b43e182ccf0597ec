//! The round parts of a drawing, as items.

use std::collections::{HashMap, HashSet};

use super::{
    contour::{Circle, Contour, bodies, nest},
    scan::Scan,
};
use crate::{
    formats::{
        import::sheet::SheetOptions,
        units::tidied,
        v1,
        wire::{LONGEST_TEXT, check_item},
    },
    model::{InputError, Point},
};

/// The fewest holes centred on a circle for it to be taken for their pitch circle.
const LEAST_ON_PITCH_CIRCLE: usize = 2;
/// The most holes that each hole's distances are summed to when copies of a part are matched.
const MOST_HOLES_COMPARED: usize = 64;
/// The most bytes of a name that leave room in an id for a number.
const LONGEST_NAME: usize = LONGEST_TEXT - 8;
const ONLY_CIRCLES: &str =
    "is not round, and only circles are packed; if it is no part, choose the parts' layers with --layer";

/// One item for each distinct part, with the number of its copies as the quantity, and the warnings.
pub fn items(mut scan: Scan, options: &SheetOptions) -> Result<(Vec<v1::Item>, Vec<String>), InputError> {
    let contours = without_pitch_circles(&mut scan)?;
    if let Some(contour) = contours.iter().find(|contour| contour.circle.is_none()) {
        return Err(contour.curve.fault(ONLY_CIRCLES));
    }
    refuse_strays(&mut scan, &contours)?;
    let mut items = Vec::<(v1::Item, u32)>::new();
    let mut places = HashMap::new();
    for (rim, holes) in bodies(&contours) {
        let item = part(&contours, rim, &holes, scan.tolerance, options)?;
        let mut sizes: Vec<String> =
            item.holes.iter().map(|hole| format!("{:?} {:.3}", hole.diameter, hole.x.hypot(hole.y))).collect();
        sizes.sort();
        // Copies may be turned, so holes are compared by how far they lie from the centre and from each other.
        let spread: f64 = item
            .holes
            .iter()
            .flat_map(|one| {
                item.holes.iter().take(MOST_HOLES_COMPARED).map(|other| (one.x - other.x).hypot(one.y - other.y))
            })
            .sum();
        let key = format!("{:?} {} {} {sizes:?} {spread:.2}", item.id, item.diameter, item.inner_diameter);
        let place = *places.entry(key).or_insert(items.len());
        if place == items.len() {
            items.push((item, 0));
        }
        items[place].1 += 1;
    }
    let mut names = HashSet::new();
    let has_several = items.len() > 1;
    let finish = |(mut item, drawn): (v1::Item, u32)| {
        let wanted = drawn.saturating_mul(options.quantity.unwrap_or(1));
        (item.min_count, item.max_count) =
            if options.maximizes { (0, options.quantity.map(|_| wanted)) } else { (wanted, None) };
        let base = match &item.id[..] {
            "" if has_several || options.name.is_empty() => {
                format!("{} d{}", options.name, item.diameter).trim().to_owned()
            }
            "" => options.name.clone(),
            own => own.to_owned(),
        };
        let base = &base[..base.floor_char_boundary(LONGEST_NAME)];
        item.id = if names.contains(base) { format!("{base}-{}", names.len() + 1) } else { base.into() };
        while !names.insert(item.id.clone()) {
            item.id.push('+');
        }
        item
    };
    Ok((items.into_iter().map(finish).collect(), scan.warnings))
}

/// The scan's closed curves as contours, without pitch circles. Any other crossing of circles is an error.
fn without_pitch_circles<'a>(scan: &mut Scan<'a>) -> Result<Vec<Contour<'a>>, InputError> {
    let (contours, crossings) = nest(std::mem::take(&mut scan.closed), scan.tolerance)?;
    if crossings.is_empty() {
        return Ok(contours);
    }
    let mut holes_on = vec![0; contours.len()];
    for [ring, hole] in crossings.iter().flat_map(|&[first, second]| [[first, second], [second, first]]) {
        let is_on = |(ring, hole): (Circle, Circle)| {
            (ring.centre.distance(hole.centre) - ring.max_radius).abs() <= scan.tolerance
                && hole.max_radius < ring.max_radius
        };
        holes_on[ring] += usize::from(
            contours[ring].parent.is_some() && contours[ring].circle.zip(contours[hole].circle).is_some_and(is_on),
        );
    }
    let is_cut = |index: usize| holes_on[index] < LEAST_ON_PITCH_CIRCLE;
    if let Some([first, _]) = crossings.into_iter().find(|pair| pair.iter().all(|&index| is_cut(index))) {
        return Err(contours[first].curve.fault("crosses another circle, and only whole circles are packed"));
    }
    scan.warnings.push("a circle through the centres of holes is taken for their pitch circle, and left out".into());
    let kept = contours.into_iter().enumerate().filter(|&(index, _)| is_cut(index)).map(|(_, contour)| contour.curve);
    Ok(nest(kept.collect(), scan.tolerance)?.0)
}

/// Refuses any open curve but a centre line, since it may be an outline with a gap.
fn refuse_strays(scan: &mut Scan, contours: &[Contour]) -> Result<(), InputError> {
    const MOST_COMPARISONS: usize = 20_000_000;
    let centres: Vec<Point> = contours.iter().filter_map(|contour| Some(contour.circle?.centre)).collect();
    for (index, stray) in scan.strays.iter().enumerate() {
        let is_centre_line = match stray.edges[..] {
            [edge] if edge.is_straight() && index * centres.len() < MOST_COMPARISONS => {
                let direction = edge.end - edge.start;
                centres
                    .iter()
                    .any(|&centre| direction.cross(centre - edge.start).abs() <= scan.tolerance * direction.length())
            }
            _ => false,
        };
        if !is_centre_line {
            return Err(stray.fault(
                "does not close, and only circles are packed; if it is no part, choose the parts' layers with --layer",
            ));
        }
    }
    if !scan.strays.is_empty() {
        scan.warnings.push("lines through centres are left out".into());
    }
    Ok(())
}

/// The part within the circle `rim`. Its id is the name of its block or else of its layer, if either has one.
fn part(
    contours: &[Contour],
    rim: usize,
    holes: &[usize],
    tolerance: f64,
    options: &SheetOptions,
) -> Result<v1::Item, InputError> {
    // Figures are rounded to seven decimals. Adding 0 turns a negative zero into a plain one.
    const DECIMALS: f64 = 1e7;
    let tidy = |figure: f64| tidied((figure * DECIMALS).round() / DECIMALS) + 0.0;
    let Contour { curve, circle: Some(outer), parent, .. } = &contours[rim] else {
        return Err(contours[rim].curve.fault(ONLY_CIRCLES));
    };
    let is_centred = |circle: &Circle| circle.centre.distance(outer.centre) <= tolerance;
    let around = |index: Option<usize>| index.and_then(|index| contours[index].circle);
    if around(*parent).is_some_and(|hole| is_centred(&hole))
        && around(parent.and_then(|hole| contours[hole].parent)).is_some_and(|ring| is_centred(&ring))
    {
        return Err(curve.fault("is a third circle around one centre, so the bore is not clear: keep those that are cut, or choose their layers with --layer"));
    }
    let (bores, holes): (Vec<Circle>, Vec<Circle>) =
        holes.iter().filter_map(|&hole| contours[hole].circle).partition(is_centred);
    let hole = |circle: Circle| {
        let offset = circle.centre - outer.centre;
        v1::Circle { x: tidy(offset.x), y: tidy(offset.y), diameter: Some(tidy(2.0 * circle.max_radius)) }
    };
    let is_plain = |name: &&str| !["", "0"].contains(name);
    let item = v1::Item {
        id: [curve.block, if options.name.is_empty() { curve.layer } else { "" }]
            .into_iter()
            .find(is_plain)
            .unwrap_or_default()
            .into(),
        diameter: tidy(2.0 * outer.max_radius),
        inner_diameter: bores.first().map_or(0.0, |bore| tidy(2.0 * bore.min_radius)),
        holes: holes.into_iter().map(hole).collect(),
        ..v1::Item::default()
    };
    check_item(&v1::Item { id: String::new(), ..item.clone() })
        .map_err(|error| curve.fault(&format!("is no sound part: {error}")))?;
    Ok(item)
}
