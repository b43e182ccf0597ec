//! Roundel as its users meet it: the library, the command line and the service. One binary, so that it links once.

mod batch;
mod bounds;
mod check_edges;
mod check_properties;
mod command_line;
mod corners;
mod free_placement;
mod free_properties;
mod grid_properties;
mod grpc;
mod http;
mod item_types;
mod json;
mod large_orders;
mod limits;
mod load_properties;
mod loads;
mod materials;
mod operations;
mod order_properties;
mod order_sheets;
mod orders;
mod patterns;
mod planning_costs;
mod planning_flags;
mod planning_properties;
mod planning_sheets;
mod proofs;
mod released;
mod resting;
mod rules;
mod security;
mod sheet_readings;
mod spheres;
mod support;
mod validation;

// The generated client refers to the messages by this path.
use roundel::v1;
