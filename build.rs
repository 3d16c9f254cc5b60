//! Compiles the proto with protox, so that no `protoc` is needed.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=proto");
    #[cfg(feature = "client")]
    generate()?;
    Ok(())
}

#[cfg(feature = "client")]
fn generate() -> Result<(), Box<dyn std::error::Error>> {
    let out = std::path::PathBuf::from(std::env::var("OUT_DIR")?);
    let mut compiler = protox::Compiler::new(["proto"])?;
    compiler.include_imports(true).include_source_info(true).open_file("dueline/v1/scheduler.proto")?;
    std::fs::write(out.join("descriptors.bin"), compiler.encode_file_descriptor_set())?;

    // Sorted maps make a request's encoding, and so its fingerprint, repeatable.
    let messages = tonic_prost_build::configure().build_server(false).build_transport(false).btree_map(".");
    let rare_parts = ["calendar", "instance", "setup", "plan", "totals"];
    let messages =
        rare_parts.iter().fold(messages, |messages, part| messages.boxed(format!(".dueline.v1.Event.{part}")));
    let messages = messages.type_attribute(".dueline.v1.Totals", "#[derive(Eq)]");
    messages.compile_fds(compiler.file_descriptor_set())?;

    std::fs::create_dir_all(out.join("server"))?;
    let services = compiler.file_descriptor_set().file.into_iter().flat_map(|file| file.service);
    let rpcs: Vec<_> = services.flat_map(|service| service.method).filter_map(|rpc| rpc.name).collect();
    std::fs::write(out.join("server/rpc.rs"), rpc_enum(&rpcs))?;
    let mut server = tonic_prost_build::configure().build_client(false).out_dir(out.join("server"));
    for message in compiler.file_descriptor_set().file.iter().flat_map(|file| &file.message_type) {
        let fields: Vec<_> = message.field.iter().map(|field| (field.number(), field.type_name())).collect();
        if is_sent_encoded(message.name(), &fields) {
            server = server.extern_path(format!(".dueline.v1.{}", message.name()), "crate::server::Encoded");
        }
    }
    Ok(server.extern_path(".dueline.v1", "crate::proto").compile_fds(compiler.file_descriptor_set())?)
}

/// An enum of the calls, so that a `match` on it stops compiling when one is added.
#[cfg(feature = "client")]
fn rpc_enum(rpcs: &[String]) -> String {
    let variants = rpcs.join(", ");
    let all: Vec<_> = rpcs.iter().map(|rpc| format!("Self::{rpc}")).collect();
    format!(
        "#[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Rpc {{ {variants} }}
        impl Rpc {{
            const ALL: &[Self] = &[{}];
            pub fn name(self) -> &'static str {{ {rpcs:?}[self as usize] }}
        }}",
        all.join(", ")
    )
}

/// Whether the server sends this message as bytes that are ready, in place of its generated type.
///
/// Either way, a field that is added to it cannot go unsent. A response that is more than an event
/// gets its generated type back, and so its handler stops compiling. The four named here are encoded
/// from a struct with every field spelt out, which then stops compiling.
#[cfg(feature = "client")]
fn is_sent_encoded(name: &str, fields: &[(i32, &str)]) -> bool {
    name.ends_with("Response") && fields == [(1, ".dueline.v1.Event")]
        || matches!(name, "CreateInstanceResponse" | "StreamJobsResponse" | "GetScheduleResponse" | "WatchResponse")
}
