//! Holds the pieces of a space by position, so that taking out the pieces around a point takes constant time.

use rand::RngExt;

use super::{parameters::regions, piece::Piece};
use crate::{engine::Random, solvers::placing::Disc};

const STEPS_PER_PIECE: usize = 12;
const STEPS_PER_TILED_PIECE: usize = 40;
const STEPS_PER_VISIT: usize = 4;

/// A uniform grid of square or cubic tiles, each of which owns the pieces centred on it. Pieces wider than two tiles
/// are kept in a list of their own.
pub struct Tiles {
    corner: [f64; 3],
    side: f64,
    /// The count of tiles along each axis.
    counts: [usize; 3],
    /// The tiles, row by row and layer by layer, followed by the list of large pieces.
    tiles: Vec<Vec<Piece>>,
    count: usize,
    /// Work not yet charged to a meter.
    pub steps: usize,
}

impl Tiles {
    pub fn new(pieces: Vec<Piece>) -> Self {
        let has_depth = pieces.iter().any(|piece| piece.disc.z != pieces[0].disc.z);
        let ends = |axis: usize, sign: f64| {
            let ends = pieces.iter().map(|piece| sign * piece.disc.place::<3>()[axis] + piece.disc.radius);
            sign * ends.reduce(f64::max).unwrap_or(1.0)
        };
        let corner: [f64; 3] = std::array::from_fn(|axis| ends(axis, -1.0));
        let [width, height, length] =
            [0, 1, 2].map(|axis| if axis < 2 || has_depth { ends(axis, 1.0) - corner[axis] } else { 0.0 });
        let share = regions::PIECES_PER_TILE / pieces.len().max(1) as f64;
        // A flat or narrow box gets wider tiles, so that their count stays in proportion to the piece count.
        let widest_face = (width * height).max(width * length).max(height * length);
        let side = (width * height * length * share)
            .cbrt()
            .max((widest_face * share).sqrt())
            .max(width.max(height).max(length) * share);
        let counts = [width, height, length].map(|length| (length / side) as usize + 1);
        let mut tiles = Self {
            corner,
            side,
            counts,
            tiles: vec![Vec::new(); counts.iter().product::<usize>() + 1],
            count: 0,
            steps: STEPS_PER_TILED_PIECE * pieces.len(),
        };
        tiles.put(pieces);
        tiles
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn take_all(&mut self) -> Vec<Piece> {
        debug_assert_eq!(self.count, self.tiles.iter().map(Vec::len).sum::<usize>());
        debug_assert!(
            (0..self.tiles.len()).all(|tile| self.tiles[tile].iter().all(|piece| self.tile_of(piece.disc) == tile))
        );
        self.count = 0;
        self.tiles.iter_mut().flat_map(|tile| tile.drain(..)).collect()
    }

    pub fn put(&mut self, pieces: Vec<Piece>) {
        self.count += pieces.len();
        self.steps += STEPS_PER_PIECE * pieces.len();
        for piece in pieces {
            let tile = self.tile_of(piece.disc);
            self.tiles[tile].push(piece);
        }
    }

    /// The disc of a random piece, if there are any pieces.
    pub fn random_disc(&self, random: &mut Random) -> Option<Disc> {
        let tiles =
            std::iter::repeat_with(|| (random.random_range(0..self.tiles.len()), random.random::<u32>() as usize));
        let mut drawn = tiles.take_while(|_| self.count > 0).map(|(tile, place)| (&self.tiles[tile], place));
        drawn.find_map(|(tile, place)| Some(tile.get(place.checked_rem(tile.len())?)?.disc))
    }

    /// The circle around `centre` that holds about `count` pieces. With a `rim` of 1 it holds them whole, and with 0 it
    /// holds their centres.
    pub fn circle_holding(&mut self, centre: Disc, count: usize, rim: f64) -> Disc {
        let tiles = count as f64 / regions::PIECES_PER_TILE;
        let tiles_across = if self.counts[2] > 1 { tiles.cbrt() } else { tiles.sqrt() };
        let mut radius = self.side * tiles_across / 2.0;
        loop {
            let mut reaches: Vec<f64> = Vec::new();
            self.visit(centre.with_radius(radius), |tile| {
                reaches.extend(tile.iter().map(|piece| piece.disc.distance(centre) + rim * piece.disc.radius));
            });
            let is_all = reaches.len() == self.count;
            reaches.retain(|&reach| is_all || reach <= radius);
            if reaches.len() > count {
                return centre.with_radius(*reaches.select_nth_unstable_by(count, f64::total_cmp).1);
            }
            if is_all {
                return centre.with_radius(reaches.into_iter().fold(radius, f64::max).next_up());
            }
            radius *= regions::SEARCH_RADIUS_GROWTH;
        }
    }

    /// Takes out the pieces around `area` for which `is_taken` holds.
    pub fn take(&mut self, area: Disc, taken: &mut Vec<Piece>, is_taken: impl Fn(Disc) -> bool) {
        let before = taken.len();
        self.visit(area, |tile| taken.extend(tile.extract_if(.., |piece| is_taken(piece.disc))));
        self.count -= taken.len() - before;
    }

    /// Appends the discs that reach into `area`, and for which `is_wanted` holds.
    pub fn discs_in(&mut self, area: Disc, discs: &mut Vec<Disc>, is_wanted: impl Fn(Disc) -> bool) {
        let reaches = |disc: &Disc| disc.clearance_of(area) < area.radius && is_wanted(*disc);
        self.visit(Disc { radius: area.radius + self.side, ..area }, |tile| {
            discs.extend(tile.iter().map(|piece| piece.disc).filter(reaches))
        });
    }

    /// Visits every tile that may hold a centre within `area`.
    fn visit(&mut self, area: Disc, mut visit: impl FnMut(&mut Vec<Piece>)) {
        let (low, high) = (self.cell(area, -area.radius), self.cell(area, area.radius));
        let mut look = |tiles: &mut Self, tile: usize| {
            tiles.steps += STEPS_PER_VISIT * (1 + tiles.tiles[tile].len());
            visit(&mut tiles.tiles[tile]);
        };
        for layer in low[2]..=high[2] {
            for row in low[1]..=high[1] {
                (low[0]..=high[0]).for_each(|column| look(self, self.index([column, row, layer])));
            }
        }
        look(self, self.tiles.len() - 1);
    }

    /// The cell that lies `shift` along every axis from the centre of `disc`, or the nearest.
    fn cell(&self, disc: Disc, shift: f64) -> [usize; 3] {
        let steps = |axis: usize| (disc.place::<3>()[axis] + shift - self.corner[axis]) * self.side.recip();
        std::array::from_fn(|axis| (steps(axis) as usize).min(self.counts[axis] - 1))
    }

    /// The tile that owns a piece with this disc.
    fn tile_of(&self, disc: Disc) -> usize {
        if disc.radius > self.side { self.tiles.len() - 1 } else { self.index(self.cell(disc, 0.0)) }
    }

    fn index(&self, [column, row, layer]: [usize; 3]) -> usize {
        (layer * self.counts[1] + row) * self.counts[0] + column
    }
}
