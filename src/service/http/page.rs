//! The page's files, embedded in the binary.

use axum::{Router, http::header::CONTENT_TYPE, routing::get};

use super::errors::JSON;
use crate::formats::{presets::PRESETS, wording::PHRASES_JSON};

const SCRIPT: &str = "text/javascript; charset=utf-8";

/// An array with the route, the media type and the content of each named file in a folder.
macro_rules! embedded {
    ($route:literal, $folder:literal, $kind:expr, [$($name:literal),*]) => {
        [$((concat!($route, $name), $kind, include_str!(concat!($folder, $name)))),*]
    };
}

/// A route for each of the page's files, and for each example that the page offers.
pub fn router() -> Router {
    let page = [
        ("/", "text/html; charset=utf-8", include_str!("page/index.html")),
        ("/style.css", "text/css; charset=utf-8", include_str!("page/style.css")),
        ("/icon.svg", "image/svg+xml", include_str!("page/icon.svg")),
        ("/presets.json", JSON, PRESETS),
        ("/phrases.json", JSON, PHRASES_JSON),
    ];
    let scripts = embedded!(
        "/",
        "page/",
        SCRIPT,
        [
            "api.js",
            "camera.js",
            "costs.js",
            "dom.js",
            "editor.js",
            "fields.js",
            "form.js",
            "loading.js",
            "main.js",
            "paint.js",
            "pins.js",
            "plot.js",
            "presets.js",
            "result.js",
            "shapes.js",
            "sheet.js",
            "side.js",
            "solid.js",
            "sources.js",
            "view.js",
            "words.js"
        ]
    );
    let examples = embedded!(
        "/examples/",
        "../../../examples/",
        JSON,
        [
            "balls.json",
            "cable.json",
            "coil.json",
            "drums.json",
            "duct.json",
            "flange-sheet.json",
            "flanges.json",
            "graded-veneer.json",
            "pipes.json",
            "tube-sheet.json"
        ]
    );
    let files = page.into_iter().chain(scripts).chain(examples);
    files.fold(Router::new(), |router, (path, kind, content)| {
        router.route(path, get(async move || ([(CONTENT_TYPE, kind)], content)))
    })
}
