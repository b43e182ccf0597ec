//! No bytes make the order-sheet reader panic, and every item that it gives is sound.

#![no_main]

use roundel::{
    Limits,
    internal::{SheetOptions, read_order},
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = SheetOptions { maximizes: bytes.len().is_multiple_of(2), ..SheetOptions::default() };
    for item in read_order(bytes, &options, &Limits::default()).into_iter().flat_map(|order| order.items) {
        assert!(!item.id.is_empty() && item.diameter > 0.0 && (0.0..=item.diameter).contains(&item.inner_diameter));
    }
});
