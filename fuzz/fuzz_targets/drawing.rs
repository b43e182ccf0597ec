//! No bytes make the readers of drawings and of stock panic, and every part that they give is sound.

#![no_main]

use roundel::{
    Limits,
    internal::{Contents, SheetOptions, read_file},
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (options, limits) = (SheetOptions::default(), Limits::default());
    for item in read_file(bytes, Contents::Items, &options, &limits).into_iter().flat_map(|file| file.items) {
        assert!(!item.id.is_empty() && item.diameter > 0.0 && (0.0..=item.diameter).contains(&item.inner_diameter));
    }
    for container in read_file(bytes, Contents::Stock, &options, &limits).into_iter().flat_map(|file| file.containers) {
        assert!(container.shape.is_some() || bytes.contains(&b'{'));
    }
});
