//! Validation of single fields.

use std::fmt::Display;

use crate::model::InputError;

/// Lengths stay in this range, so that their squares and sums are far from overflow and underflow.
const SMALLEST_SIZE: f64 = 1e-9;
const LARGEST_LENGTH: f64 = 1e12;
/// The range of values, costs, weights and factors, which keeps their products far from overflow and underflow.
const SMALLEST_AMOUNT: f64 = 1e-30;
const LARGEST_AMOUNT: f64 = 1e30;
/// The most bytes in an id or another short text. Ids are repeated in every placement, so their length multiplies the
/// size of a result.
pub const LONGEST_TEXT: usize = 128;

/// Refuses a `number` that is not finite, exceeds `largest` in magnitude, or is positive but below `smallest`.
fn within(field: impl Display, number: f64, smallest: f64, largest: f64) -> Result<f64, InputError> {
    if !number.is_finite() {
        Err(InputError::new(field, format!("must be a finite number, not {number}")))
    } else if number.abs() > largest {
        Err(InputError::new(field, format!("must be at most {largest:e} in size, not {number:e}")))
    } else if number > 0.0 && number < smallest {
        Err(InputError::new(field, format!("{number:e} is too small; the least is {smallest:e}")))
    } else {
        Ok(number)
    }
}

fn not_negative(field: impl Display, number: f64, smallest: f64, largest: f64) -> Result<f64, InputError> {
    if within(&field, number, smallest, largest)? < 0.0 {
        return Err(InputError::new(field, format!("must not be negative, and is {number}")));
    }
    Ok(number)
}

/// A position along an axis.
pub fn coordinate(field: impl Display, number: f64) -> Result<f64, InputError> {
    within(field, number, 0.0, LARGEST_LENGTH)
}

/// A length above zero.
pub fn size(field: impl Display, number: f64) -> Result<f64, InputError> {
    if within(&field, number, SMALLEST_SIZE, LARGEST_LENGTH)? <= 0.0 {
        return Err(InputError::new(field, format!("must be greater than 0, and is {number}")));
    }
    Ok(number)
}

/// A length of zero or more.
pub fn distance(field: impl Display, number: f64) -> Result<f64, InputError> {
    not_negative(field, number, 0.0, LARGEST_LENGTH)
}

/// A value, cost, weight or factor of zero or more.
pub fn amount(field: impl Display, number: f64) -> Result<f64, InputError> {
    not_negative(field, number, SMALLEST_AMOUNT, LARGEST_AMOUNT)
}

/// A short text.
pub fn label(field: impl Display, text: &str) -> Result<&str, InputError> {
    if text.len() > LONGEST_TEXT {
        return Err(InputError::new(field, format!("is {} bytes long; the most is {LONGEST_TEXT}", text.len())));
    }
    Ok(text)
}

/// A message that must be present.
pub fn required<T>(field: impl Display, message: Option<T>) -> Result<T, InputError> {
    message.ok_or_else(|| InputError::new(field, "is required"))
}

/// The variant of the enum `T` with this `number`, if this release knows one.
pub fn known<T: TryFrom<i32>>(field: &str, number: i32) -> Result<T, InputError> {
    T::try_from(number).map_err(|_| InputError::new(field, format!("{number} is not a known value")))
}

/// Refuses a `count` above `limit`. `things` is the plural noun for the message.
pub fn at_most(field: &str, count: usize, limit: usize, things: &str) -> Result<(), InputError> {
    if count > limit {
        return Err(InputError::past_limit(field, format!("{count} {things} are past the limit of {limit} {things}")));
    }
    Ok(())
}
