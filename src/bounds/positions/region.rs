//! Where a disc's centre may still lie: a convex polygon of few corners, which only ever shrinks.

use crate::{
    bounds::{
        convex::{HalfPlane, area, perimeter, sides},
        parameters::WORTHWHILE_CUT,
    },
    model::{Bounds, Point},
};

/// Most corners of a region.
const MOST_CORNERS: usize = 16;

/// A convex polygon, which may be a segment, a point or empty.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    corners: [Point; MOST_CORNERS],
    count: usize,
}

impl Region {
    const EMPTY: Self = Self { corners: [Point::new(0.0, 0.0); MOST_CORNERS], count: 0 };

    /// The polygon with these `corners`, or their bounding box if there are more than [`MOST_CORNERS`].
    pub fn around(corners: &[Point]) -> Self {
        if corners.len() > MOST_CORNERS {
            return Self::around(&Bounds::of(corners.iter().copied()).corners());
        }
        let mut region = Self::EMPTY;
        corners.iter().for_each(|&corner| region.push(corner));
        region
    }

    /// Appends a corner. Past [`MOST_CORNERS`] it is counted but not stored, so that the caller can see the overflow.
    fn push(&mut self, corner: Point) {
        if let Some(place) = self.corners.get_mut(self.count) {
            *place = corner;
        }
        self.count += 1;
    }

    pub fn corners(&self) -> &[Point] {
        &self.corners[..self.count]
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The mean of the corners, which lies in the region.
    pub fn middle(&self) -> Point {
        self.corners().iter().fold(Point::default(), |sum, &corner| sum + corner) * (self.count as f64).recip()
    }

    /// The distance from `point` to the region's farthest point.
    pub fn reach_from(&self, point: Point) -> f64 {
        self.corners().iter().map(|&corner| (corner - point).dot(corner - point)).fold(0.0, f64::max).sqrt()
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.corners().iter().copied())
    }

    /// A region that contains the part of this region in `half`.
    pub fn clipped(&self, half: HalfPlane) -> Self {
        let mut part = Self::EMPTY;
        half.clip(self.corners(), |corner| part.push(corner));
        if part.count <= MOST_CORNERS {
            return part;
        }
        Self::around(&self.bounds().corners()).clipped(half)
    }

    /// Cuts off the part outside `half`. Returns whether the region shrank by a [worthwhile](WORTHWHILE_CUT) amount.
    pub fn keep_within(&mut self, half: HalfPlane) -> bool {
        let mut part = Self::EMPTY;
        half.clip(self.corners(), |corner| part.push(corner));
        self.shrink_to(&part)
    }

    /// Cuts off the corners that are closer than `distance` to every point of `others`. Such points form a convex set,
    /// so a run of these corners is cut along the chord between the points where the edges enter the set. Returns
    /// whether the region shrank by a [worthwhile](WORTHWHILE_CUT) amount.
    pub fn keep_away(&mut self, others: &[Point], distance: f64) -> bool {
        let limit = distance * distance;
        let is_close = |corner: Point| others.iter().all(|&other| (corner - other).dot(corner - other) < limit);
        let close = self.corners().iter().rev().fold(0_u32, |close, &corner| close << 1 | u32::from(is_close(corner)));
        if close == 0 {
            return false;
        }
        let mut rest = Self::EMPTY;
        for (index, (start, end)) in sides(self.corners()).enumerate() {
            let next = if index + 1 == self.count { 0 } else { index + 1 };
            match (close >> index & 1 == 1, close >> next & 1 == 1) {
                (true, true) => {}
                (true, false) => rest.push(last_close(start, end, others, limit)),
                (false, false) => rest.push(start),
                (false, true) => {
                    rest.push(start);
                    rest.push(last_close(end, start, others, limit));
                }
            }
        }
        self.shrink_to(&rest)
    }

    fn shrink_to(&mut self, part: &Self) -> bool {
        if part.count > MOST_CORNERS {
            return false;
        }
        let shrinks = |size: fn(&[Point]) -> f64| size(part.corners()) < WORTHWHILE_CUT * size(self.corners());
        let is_worthwhile = part.is_empty() || shrinks(area) || shrinks(perimeter);
        if is_worthwhile || part.count <= self.count {
            *self = *part;
        }
        is_worthwhile
    }
}

/// On the way from `close` to `far`, the last point whose squared distance from each of `others` is at most `limit`.
fn last_close(close: Point, far: Point, others: &[Point], limit: f64) -> Point {
    let way = far - close;
    let squared = way.dot(way);
    let mut share = 1.0;
    for &other in others {
        let offset = close - other;
        let along = offset.dot(way);
        let room = limit - offset.dot(offset);
        if share * (share * squared + 2.0 * along) > room {
            let root = (along * along + squared * room).sqrt();
            // Of the two formulas for this root of the quadratic, take the one without cancellation.
            share = (if along > 0.0 { room / (root + along) } else { (root - along) / squared }).min(share);
        }
    }
    close + way * share
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square() -> Region {
        Region::around(&Bounds::around(Point::new(1.0, 1.0), 1.0).corners())
    }

    #[test]
    fn a_neighbour_cuts_off_a_corner_along_its_chord() {
        let mut region = square();
        assert!(region.keep_away(&[Point::default()], 1.0));
        assert_eq!((region.corners().len(), area(region.corners())), (5, 3.5));
    }

    #[test]
    fn only_what_is_close_to_every_place_of_the_neighbour_goes() {
        let mut region = square();
        assert!(!region.keep_away(&[Point::default(), Point::new(-1.5, 0.0)], 1.0));
        assert!(region.keep_away(square().corners(), 3.0) && region.is_empty());
    }
}
