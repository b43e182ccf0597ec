//! No bytes make the order-sheet reader panic, and every item that it gives is sound.

#![no_main]

use std::collections::HashSet;

use roundel::{
    Limits,
    internal::{Measure, SheetOptions, read_order},
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The length chooses the options, so that a file serves as an input as it is.
    let has = |option: usize| bytes.len() >> option & 1 == 1;
    let options = SheetOptions {
        maximizes: has(0),
        minimizes_cost: !has(0),
        weight_limit: Measure::weight("24t").ok().filter(|_| has(1)),
        piece_length: Measure::length("12m").ok().filter(|_| has(2)),
        columns: "wall=2".parse().into_iter().filter(|_| has(3) && has(4)).collect(),
        ..SheetOptions::default()
    };
    let mut ids = HashSet::new();
    for item in read_order(bytes, &options, &Limits::default()).into_iter().flat_map(|order| order.items) {
        assert!(!item.id.is_empty() && item.diameter > 0.0 && (0.0..=item.diameter).contains(&item.inner_diameter));
        assert!(item.weight.is_finite() && ids.insert(item.id));
    }
});
