//! Searches for the least size at which something fits.

/// The ratio of the first trial of [`growing_sizes`] to the floor. The ratio between successive trials also grows by
/// this factor.
const GROWTH: f64 = 1.1;

/// Trial sizes for when nothing is known to fit: from a little above `floor`, in ever larger steps, and last `ample`.
pub fn growing_sizes(floor: f64, ample: f64) -> impl Iterator<Item = f64> {
    let grown = move |&(size, factor): &(f64, f64)| (size < ample).then(|| (ample.min(size * factor), factor * GROWTH));
    std::iter::successors(Some((ample.min(floor * GROWTH), GROWTH * GROWTH)), grown).map(|(size, _)| size)
}

/// The range in which the least size that fits is sought.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bracket {
    /// The largest size that was too small.
    pub low: f64,
    /// The least size that is known to fit.
    pub high: f64,
}

/// Where in a bracket the next trial lies.
#[derive(Clone, Copy, Debug)]
pub enum Mean {
    Arithmetic,
    /// For ends that may be orders of magnitude apart. Both must be above 0.
    Geometric,
}

/// What came of one trial size.
#[derive(Clone, Copy, Debug)]
pub enum Trial {
    /// The items fit and need only this size, which may be below the trial size.
    Fits(f64),
    TooSmall,
    /// The budget has ended, and with it the bisection.
    Abandoned,
}

impl Bracket {
    /// Narrows the bracket by up to `rounds` trials. It stops early once the ends meet.
    pub fn bisect(mut self, mean: Mean, rounds: usize, mut try_size: impl FnMut(f64) -> Trial) -> Self {
        for _ in 0..rounds {
            if self.low >= self.high {
                break;
            }
            let size = match mean {
                Mean::Arithmetic => self.low.midpoint(self.high),
                Mean::Geometric => (self.low * self.high).sqrt(),
            };
            match try_size(size) {
                Trial::Fits(needed) => self.high = needed,
                Trial::TooSmall => self.low = size,
                Trial::Abandoned => break,
            }
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn growing_sizes_end_with_the_ample_one() {
        let sizes: Vec<f64> = growing_sizes(10.0, 20.0).map(|size| (100.0 * size).round() / 100.0).collect();
        assert_eq!(sizes, [11.0, 13.31, 17.72, 20.0]);
        assert_eq!(growing_sizes(10.0, 10.0).collect::<Vec<_>>(), [10.0]);
    }

    #[test]
    fn a_bisection_takes_the_size_that_a_fit_needs_and_stops_when_told() {
        let whole = Bracket { low: 1.0, high: 81.0 };
        let above_four = |size: f64| if size >= 4.0 { Trial::Fits(size.floor()) } else { Trial::TooSmall };
        assert_eq!(whole.bisect(Mean::Geometric, 3, above_four), Bracket { low: 3.0, high: 5.0 });
        assert_eq!(whole.bisect(Mean::Arithmetic, 2, above_four), Bracket { low: 1.0, high: 21.0 });
        assert_eq!(whole.bisect(Mean::Arithmetic, 9, |_| Trial::Abandoned), whole);
    }
}
