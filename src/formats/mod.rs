//! Wire messages, order sheets and drawings, to and from domain types.

pub mod drawing;
pub mod json;
pub mod text;
pub mod v1;
pub mod wire;
