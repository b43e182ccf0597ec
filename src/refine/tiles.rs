//! Holds the pieces of a space by position, so that taking out those around a point costs the same however many there are.

use rand::RngExt;

use super::piece::Piece;
use crate::{
    model::{Bounds, Point},
    placing::Disc,
    search::Random,
};

const PIECES_PER_TILE: f64 = 4.0;
const STEPS_PER_PIECE: usize = 12;
const STEPS_PER_TILED_PIECE: usize = 40;
const STEPS_PER_VISIT: usize = 4;
/// A circle that holds too few pieces grows by this factor.
const GROWTH: f64 = 1.5;

/// Square tiles that each own the pieces centred on them. Those wider than two tiles are kept apart.
pub struct Tiles {
    bounds: Bounds,
    side: f64,
    columns: usize,
    /// Row by row, and last the large pieces.
    tiles: Vec<Vec<Piece>>,
    count: usize,
    /// Work not yet charged to a meter.
    pub steps: usize,
}

impl Tiles {
    pub fn new(pieces: Vec<Piece>) -> Self {
        let bounds =
            Bounds::of(pieces.iter().flat_map(|piece| Bounds::around(piece.disc.centre, piece.disc.radius).corners()));
        let bounds = if pieces.is_empty() { Bounds::around(Point::default(), 1.0) } else { bounds };
        let share = PIECES_PER_TILE / pieces.len().max(1) as f64;
        let side = (bounds.width() * bounds.height() * share).sqrt().max(bounds.longer_side() * share);
        let [columns, rows] = [bounds.width(), bounds.height()].map(|length| (length / side) as usize + 1);
        let mut tiles = Self {
            bounds,
            side,
            columns,
            tiles: vec![Vec::new(); columns * rows + 1],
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
        self.count = 0;
        self.tiles.iter_mut().flat_map(|tile| tile.drain(..)).collect()
    }

    pub fn put(&mut self, pieces: Vec<Piece>) {
        self.count += pieces.len();
        self.steps += STEPS_PER_PIECE * pieces.len();
        for piece in pieces {
            let (column, row) = self.cell(piece.disc.centre);
            let tile = if piece.disc.radius > self.side { self.tiles.len() - 1 } else { row * self.columns + column };
            self.tiles[tile].push(piece);
        }
    }

    /// Some piece's disc, if there are any.
    pub fn random_disc(&self, random: &mut Random) -> Option<Disc> {
        let tiles =
            std::iter::repeat_with(|| (random.random_range(0..self.tiles.len()), random.random::<u32>() as usize));
        let mut drawn = tiles.take_while(|_| self.count > 0).map(|(tile, place)| (&self.tiles[tile], place));
        drawn.find_map(|(tile, place)| Some(tile.get(place.checked_rem(tile.len())?)?.disc))
    }

    /// The circle around `centre` in which about `count` pieces have their nearest `rim`: 1 for the far one, 0 for the centre.
    pub fn circle_holding(&mut self, centre: Point, count: usize, rim: f64) -> Disc {
        let mut radius = self.side * (count as f64 / PIECES_PER_TILE).sqrt() / 2.0;
        loop {
            let mut reaches: Vec<f64> = Vec::new();
            self.visit(Disc { centre, radius }, |tile| {
                reaches.extend(tile.iter().map(|piece| piece.disc.centre.distance(centre) + rim * piece.disc.radius));
            });
            let is_all = reaches.len() == self.count;
            reaches.retain(|&reach| is_all || reach <= radius);
            if reaches.len() > count {
                return Disc { centre, radius: *reaches.select_nth_unstable_by(count, f64::total_cmp).1 };
            }
            if is_all {
                return Disc { centre, radius: reaches.into_iter().fold(radius, f64::max).next_up() };
            }
            radius *= GROWTH;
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
        let reaches = |disc: &Disc| disc.clearance(area.centre) < area.radius && is_wanted(*disc);
        self.visit(Disc { radius: area.radius + self.side, ..area }, |tile| {
            discs.extend(tile.iter().map(|piece| piece.disc).filter(reaches))
        });
    }

    /// Visits every tile that may hold a centre within `area`.
    fn visit(&mut self, area: Disc, mut visit: impl FnMut(&mut Vec<Piece>)) {
        let Bounds { low, high } = Bounds::around(area.centre, area.radius);
        let ((left, bottom), (right, top), columns) = (self.cell(low), self.cell(high), self.columns);
        let near = (bottom..=top).flat_map(|row| (left..=right).map(move |column| row * columns + column));
        for tile in near.chain([self.tiles.len() - 1]) {
            self.steps += STEPS_PER_VISIT * (1 + self.tiles[tile].len());
            visit(&mut self.tiles[tile]);
        }
    }

    fn cell(&self, point: Point) -> (usize, usize) {
        let (offset, rows) = ((point - self.bounds.low) * self.side.recip(), (self.tiles.len() - 1) / self.columns);
        ((offset.x as usize).min(self.columns - 1), (offset.y as usize).min(rows - 1))
    }
}
