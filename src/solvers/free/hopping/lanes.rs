//! Sixteen numbers that are worked on together. The compiler makes one vector instruction of each operation, and as no
//! lane affects another, the instruction set does not change a result.

use std::ops::{Add, Div, Mul, Sub};

pub const LANES: usize = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub struct Lanes(pub [f32; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; LANES]);

    #[inline(always)]
    pub fn all(value: f32) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    fn combined(mut self, other: Self, combine: impl Fn(f32, f32) -> f32) -> Self {
        for lane in 0..LANES {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.combined(other, |own, other| if own > other { own } else { other })
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.combined(other, |own, other| if own < other { own } else { other })
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        self.combined(self, |own, _| own.sqrt())
    }

    /// The squared length of a vector in each lane.
    #[inline(always)]
    pub fn squared_length<const D: usize>(vector: &[Self; D]) -> Self {
        let mut sum = vector[0] * vector[0];
        for &part in &vector[1..] {
            sum = sum + part * part;
        }
        sum
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.combined(other, f32::$method)
            }
        }

        impl $name<f32> for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f32) -> Self {
                self.combined(Self::all(other), f32::$method)
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);
