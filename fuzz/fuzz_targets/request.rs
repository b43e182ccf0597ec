//! No bytes make decoding, validation, a short search, the check or a drawing panic, and what is solved is valid.

#![no_main]

use roundel::{
    Limits, Solver,
    internal::{decode_json, decode_protobuf},
    v1,
};

/// Small enough for hundreds of inputs a second.
const WORK: u64 = 300;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut limits = Limits::default();
    (limits.placements, limits.grid_size, limits.model_size) = (2_000, 5_000, 20_000);
    let decoded = decode_json(bytes, &limits).or_else(|_| decode_protobuf(bytes, "SolveRequest", &limits));
    let Ok::<v1::SolveRequest, _>(mut request) = decoded else { return };
    request.options.get_or_insert_default().work_limit = Some(WORK);
    let solver = Solver::new().with_limits(limits).with_threads(std::num::NonZeroUsize::MIN);
    let Some(packing) = solver.solve(&request).ok().and_then(|last| last.packing) else { return };

    let (mut check, mut render) = (v1::CheckRequest::default(), v1::RenderRequest::default());
    (check.problem, check.packing) = (request.problem.clone(), Some(packing.clone()));
    assert_eq!(solver.check(&check).map(|verdict| verdict.violations), Ok(Vec::new()));
    (render.problem, render.packing) = (request.problem, Some(packing));
    render.set_format([v1::Format::Svg, v1::Format::Dxf, v1::Format::Csv][bytes.len() % 3]);
    assert!(solver.render(&render).is_ok());
});
