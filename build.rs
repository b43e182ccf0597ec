//! Compiles the protos with protox, so that building needs no `protoc`.

use std::{env, error::Error, fs, path::PathBuf};

const PACKAGE: &str = ".roundel.v1";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo:rerun-if-changed=proto");
    let output = PathBuf::from(env::var("OUT_DIR")?);

    let mut compiler = protox::Compiler::new(["proto"])?;
    compiler.include_source_info(true).include_imports(true).open_file("roundel/v1/service.proto")?;
    let encoded = compiler.encode_file_descriptor_set();
    fs::write(output.join("descriptors.bin"), &encoded)?;

    // Non-exhaustive, so that a new field or enum value breaks no program.
    tonic_prost_build::Config::new()
        .compile_well_known_types()
        .extern_path(".google.protobuf", "::pbjson_types")
        .type_attribute(PACKAGE, "#[non_exhaustive]")
        .compile_fds(compiler.file_descriptor_set())?;
    pbjson_build::Builder::new().register_descriptors(&encoded)?.build(&[PACKAGE])?;

    // The stubs get files of their own: the messages are public and they are not. The server's deal in bytes.
    let stubs = |side: &str| {
        fs::create_dir_all(output.join(side))?;
        Ok::<_, std::io::Error>(
            tonic_prost_build::configure().out_dir(output.join(side)).extern_path(PACKAGE, "crate::v1"),
        )
    };
    stubs("client")?.build_server(false).compile_fds(compiler.file_descriptor_set())?;
    let mut server = stubs("server")?.build_client(false).codec_path("crate::service::grpc::BytesCodec");
    for method in ["Solve", "Check", "Render", "Read"] {
        server = server.extern_path(format!("{PACKAGE}.{method}Request"), "::bytes::Bytes");
        server = server.extern_path(format!("{PACKAGE}.{method}Response"), "crate::service::grpc::Encoded");
    }
    server.compile_fds(compiler.file_descriptor_set())?;
    Ok(())
}
