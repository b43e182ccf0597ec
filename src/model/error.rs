//! Why a request is refused.

use std::fmt::Display;

/// The length in bytes at which a field or a cause is cut, since it may quote the input and must fit in a header.
const LONGEST_PART: usize = 1_500;

/// A request that cannot be served: the field at fault, and what is wrong with it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{field}: {cause}")]
pub struct InputError {
    field: String,
    cause: String,
    kind: Kind,
}

/// What a transport needs to know to choose a status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Invalid,
    PastLimit,
}

impl InputError {
    pub(crate) fn new(field: impl Display, cause: impl Display) -> Self {
        Self { field: shortened(field), cause: shortened(cause), kind: Kind::Invalid }
    }

    /// A request that may be sound, but is larger than this solver is set up for.
    pub(crate) fn past_limit(field: impl Display, cause: impl Display) -> Self {
        Self { kind: Kind::PastLimit, ..Self::new(field, cause) }
    }

    /// The JSON path of the field at fault, such as `problem.items[2].diameter`.
    pub fn field(&self) -> &str {
        &self.field
    }

    /// What is wrong with the field.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    pub(crate) fn kind(&self) -> Kind {
        self.kind
    }
}

fn shortened(text: impl Display) -> String {
    let text = text.to_string();
    if text.len() <= LONGEST_PART { text } else { format!("{}...", &text[..text.floor_char_boundary(LONGEST_PART)]) }
}
