//! Compiles the proto with protox, so that no `protoc` is needed.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=proto");
    #[cfg(feature = "client")]
    generate()?;
    Ok(())
}

#[cfg(feature = "client")]
fn generate() -> Result<(), Box<dyn std::error::Error>> {
    /// The responses that the server sends as bytes that are already encoded.
    const ENCODED: &str = "CreateInstance AddJob StreamJobs UpdateJob RemoveJob EditJobs StartJob CompleteJob \
                           AdvanceClock SetCalendar GetSchedule Watch";

    let out = std::path::PathBuf::from(std::env::var("OUT_DIR")?);
    let mut compiler = protox::Compiler::new(["proto"])?;
    compiler.include_imports(true).include_source_info(true).open_file("dueline/v1/scheduler.proto")?;
    std::fs::write(out.join("descriptors.bin"), compiler.encode_file_descriptor_set())?;

    // Sorted maps make a request's encoding, and so its fingerprint, repeatable.
    let messages = tonic_prost_build::configure().build_server(false).build_transport(false).btree_map(".");
    let messages = messages.boxed(".dueline.v1.Event.calendar").boxed(".dueline.v1.Event.instance");
    messages.compile_fds(compiler.file_descriptor_set())?;

    std::fs::create_dir_all(out.join("server"))?;
    let mut server = tonic_prost_build::configure().build_client(false).out_dir(out.join("server"));
    for rpc in ENCODED.split_whitespace() {
        server = server.extern_path(format!(".dueline.v1.{rpc}Response"), "crate::server::Encoded");
    }
    Ok(server.extern_path(".dueline.v1", "crate::proto").compile_fds(compiler.file_descriptor_set())?)
}
