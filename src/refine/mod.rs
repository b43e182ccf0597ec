//! Free placement: patterns and greedy filling build a packing, and overlap minimisation improves it.

mod ascent;
mod build;
mod chase;
pub mod energy;
mod moves;
mod piece;
mod plan;
mod refiner;
mod space;
mod squeezer;
mod stock;
mod window;

pub use refiner::Refiner;
pub use squeezer::Squeezer;

pub fn tune(name: &str, default: f64) -> f64 {
    static T: std::sync::OnceLock<Vec<(String, f64)>> = std::sync::OnceLock::new();
    T.get_or_init(|| std::env::var("TUNE").unwrap_or_default().split(',').filter_map(|p| p.split_once('=')).map(|(k, v)| (k.to_owned(), v.parse().unwrap())).collect()).iter().find(|(k, _)| k == name).map_or(default, |p| p.1)
}
