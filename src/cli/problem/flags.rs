//! The flags that describe a problem, with their help.

use std::path::PathBuf;

use super::{
    balance::BalanceFlag,
    choices::{Mode, Objective, Pattern},
};
use crate::{
    cli::{sheet::SheetFlags, stock::StockFlag},
    formats::measure::Measure,
};

#[derive(clap::Args)]
#[command(next_help_heading = "Problem")]
pub struct ProblemFlags {
    /// A rectangular container: 2500x1250, x1250 for a coil, or open; a third number is its length. Add ,cost=N ,count=N ,id=NAME ,material=NAME; repeat for more
    #[arg(long, value_parser = StockFlag::rectangle, value_name = "SIZE")]
    pub rectangle: Vec<StockFlag>,
    /// A round container: its diameter, or open; a second number is its length. Takes the same additions
    #[arg(long, value_parser = StockFlag::circle, value_name = "SIZE")]
    pub circle: Vec<StockFlag>,
    /// A sphere, for --mode spheres: its diameter, or open. Takes the same additions
    #[arg(long, value_parser = StockFlag::sphere, value_name = "SIZE")]
    pub sphere: Vec<StockFlag>,
    /// A usual container with its payload: 20ft, 40ft, 40ft-hc, trailer, euro-pallet, industrial-pallet or us-pallet.
    /// Takes the same additions, and ,length=LENGTH
    #[arg(long, value_parser = StockFlag::preset, value_name = "NAME")]
    pub preset: Vec<StockFlag>,
    /// A sheet or a remnant from a DXF drawing, with its holes as keep-outs. Takes the same additions
    #[arg(long, value_parser = StockFlag::outline, value_name = "FILE")]
    pub outline: Vec<StockFlag>,
    /// Containers from a sheet with size, material, count and cost, or from a file that --remnants saved; repeat for more
    #[arg(long, value_name = "FILE")]
    pub stock: Vec<PathBuf>,
    /// The material of the items that name none, such as those of a drawing
    #[arg(long, value_name = "NAME")]
    pub material: Option<String>,
    /// How regular a layout must be [default: free]
    #[arg(long, value_enum)]
    pub pattern: Option<Pattern>,
    /// The most of a container's area that the items may take, such as 40%
    #[arg(long, value_parser = parse_share, value_name = "SHARE")]
    pub max_fill: Option<f64>,
    /// How the items go in [default: flat]
    #[arg(long, value_enum)]
    pub mode: Option<Mode>,
    /// What makes one packing better than another [default: max-value]
    #[arg(long, value_enum)]
    pub objective: Option<Objective>,
    /// Least distance between two items: the kerf
    #[arg(long, value_parser = Measure::length, value_name = "LENGTH")]
    pub gap: Option<Measure>,
    /// Least distance between a nested item and its host's bore [default: the gap]
    #[arg(long, value_parser = Measure::length, value_name = "LENGTH")]
    pub bore_gap: Option<Measure>,
    /// Least distance from an item to a container's edge
    #[arg(long, value_parser = Measure::length, value_name = "LENGTH")]
    pub margin: Option<Measure>,
    /// Most rings around any one item; 0 forbids nesting
    #[arg(long, value_name = "N")]
    pub max_nesting_depth: Option<u32>,
    /// The most that the items in one container may weigh
    #[arg(long, value_parser = Measure::weight, value_name = "WEIGHT")]
    pub max_weight: Option<Measure>,
    /// Keep the centre of gravity in a box of this size, such as 1200x200, in the container's middle. Under lying items
    /// the box stands on the floor
    #[arg(long, value_parser = BalanceFlag::parse, value_name = "SIZE")]
    pub balance: Option<BalanceFlag>,
    /// The unit of lengths that have none, such as mm or in; the others are converted to it
    #[arg(long)]
    pub unit: Option<String>,
    #[command(flatten)]
    pub sheet: SheetFlags,
}

/// A share, written as 0.4 or as 40%.
fn parse_share(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text.trim().strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    let share = number.trim().parse::<f64>().ok().map(|number| number / whole);
    share.filter(|share| (0.0..=1.0).contains(share)).ok_or("write a share from 0 to 1, such as 0.4 or 40%")
}
