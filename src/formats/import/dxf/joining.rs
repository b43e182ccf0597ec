//! Joins curves end to end into closed ones.

use std::collections::{HashMap, HashSet};

use super::{drawing::Curve, edge::Edge};
use crate::model::{InputError, Point};

/// Numbers points, so that points within the tolerance of each other share a number.
struct Ends {
    tolerance: f64,
    points: Vec<Point>,
    /// A hash grid of the points' numbers, with the tolerance as its cell size.
    squares: HashMap<(i64, i64), Vec<usize>>,
}

impl Ends {
    fn number(&mut self, point: Point) -> usize {
        let (column, row) = ((point.x / self.tolerance).floor() as i64, (point.y / self.tolerance).floor() as i64);
        let around = (-1..=1).flat_map(|x| (-1..=1).map(move |y| (column.saturating_add(x), row.saturating_add(y))));
        let mut near = around.filter_map(|square| self.squares.get(&square)).flatten().copied();
        let known = near.find(|&other| self.points[other].distance(point) <= self.tolerance);
        known.unwrap_or_else(|| {
            self.squares.entry((column, row)).or_default().push(self.points.len());
            self.points.push(point);
            self.points.len() - 1
        })
    }
}

/// Returns the closed curves, and the strays that are part of none. Ends are joined within `tolerance`, and a curve
/// that is drawn twice counts once.
pub fn join(curves: Vec<Curve>, tolerance: f64) -> Result<(Vec<Curve>, Vec<Curve>), InputError> {
    let mut ends = Ends { tolerance, points: Vec::new(), squares: HashMap::new() };
    let mut closed = Vec::new();
    let mut open = Vec::new();
    let mut seen = HashSet::new();
    for mut curve in curves {
        curve.edges.retain(|edge| edge.start != edge.end);
        let (Some(first), Some(last)) = (curve.edges.first(), curve.edges.last()) else { continue };
        let from = ends.number(first.start);
        let to = ends.number(last.end);
        let count = curve.edges.len();
        let middle = ends.number(curve.edges[count / 2].at(if count % 2 == 0 { 0.0 } else { 0.5 }));
        let is_a_dot = curve.edges.iter().all(|edge| edge.at(0.5).distance(first.start) <= tolerance) && from == to;
        let is_new = seen.insert((from.min(to), from.max(to), middle, count));
        if is_new && !is_a_dot {
            if from == to { closed.push(curve) } else { open.push(([from, to], Some(curve))) }
        }
    }
    let mut meeting = vec![Vec::new(); ends.points.len()];
    for (index, (its_ends, _)) in open.iter().enumerate() {
        for &end in its_ends {
            meeting[end].push(index);
        }
    }
    let stray = take_strays(&mut open, &meeting);
    meeting.iter_mut().for_each(|curves| curves.retain(|&curve| open[curve].1.is_some()));
    for start in 0..open.len() {
        let ([home, mut at], Some(mut whole)) = (open[start].0, open[start].1.take()) else { continue };
        while at != home {
            let next = meeting[at].iter().find(|&&curve| open[curve].1.is_some()).filter(|_| meeting[at].len() == 2);
            let Some(([from, to], Some(curve))) = next.map(|&next| (open[next].0, open[next].1.take())) else {
                return Err(whole.fault("meets several others at one point, so its outline is not clear"));
            };
            if from == at {
                whole.edges.extend(curve.edges);
                at = to;
            } else {
                whole.edges.extend(curve.edges.into_iter().rev().map(Edge::reversed));
                at = from;
            }
        }
        closed.push(whole);
    }
    Ok((closed, stray))
}

/// Removes and returns the curves with a loose end, repeatedly, until none has one. `meeting` lists the curves at each
/// end point.
fn take_strays<'a>(open: &mut [([usize; 2], Option<Curve<'a>>)], meeting: &[Vec<usize>]) -> Vec<Curve<'a>> {
    let mut degrees: Vec<usize> = meeting.iter().map(Vec::len).collect();
    let mut loose: Vec<usize> = (0..degrees.len()).filter(|&end| degrees[end] == 1).collect();
    let mut strays = Vec::new();
    while let Some(end) = loose.pop() {
        for &curve in &meeting[end] {
            let Some(stray) = open[curve].1.take() else { continue };
            strays.push(stray);
            for end in open[curve].0 {
                degrees[end] -= 1;
                if degrees[end] == 1 {
                    loose.push(end);
                }
            }
        }
    }
    strays
}
