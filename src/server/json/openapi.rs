//! The JSON calls in OpenAPI 3.0, made from the proto and its comments.

use prost_reflect::{FieldDescriptor, FileDescriptor, Kind, MessageDescriptor, MethodDescriptor, ServiceDescriptor};
use serde_json::{Map, Value, json};

/// `content_type` gives that of a POST to each method. The method `event_stream` also takes a GET.
pub(super) fn describe(
    service: &ServiceDescriptor,
    content_type: fn(&MethodDescriptor) -> &'static str,
    event_stream: &str,
) -> Value {
    let file = service.parent_file();
    let paths = service.methods().map(|method| {
        let mut operations = json!({ "post": post(&file, &method, content_type(&method)) });
        if method.name() == event_stream {
            operations["get"] = events(&file, &method);
        }
        (format!("/{}/{}", service.full_name(), method.name()), operations)
    });
    let messages = file.messages().map(|message| (message.name().to_owned(), object(&file, &message)));
    let enums = file.enums().map(|kind| {
        let values: Vec<_> = kind.values().map(|value| value.name().to_owned()).collect();
        (
            kind.name().to_owned(),
            json!({ "type": "string", "enum": values, "description": comment(&file, kind.path()) }),
        )
    });
    json!({
        "openapi": "3.0.3",
        "info": { "title": "Dueline", "version": env!("CARGO_PKG_VERSION"), "description": comment(&file, service.path()) },
        "security": [{}, { "token": [] }],
        "paths": paths.collect::<Map<_, _>>(),
        "components": {
            "schemas": messages.chain(enums).chain([("Error".to_owned(), error())]).collect::<Map<_, _>>(),
            "securitySchemes": { "token": { "type": "http", "scheme": "bearer" } },
        },
    })
}

fn post(file: &FileDescriptor, method: &MethodDescriptor, content_type: &str) -> Value {
    json!({
        "operationId": method.name(),
        "description": comment(file, method.path()),
        "requestBody": { "required": true, "content": { content_type: { "schema": reference(method.input().name()) } } },
        "responses": responses(method, content_type),
    })
}

fn events(file: &FileDescriptor, method: &MethodDescriptor) -> Value {
    let input = method.input();
    let query = input.fields().map(|field| {
        json!({ "name": field.json_name(), "in": "query", "description": comment(file, field.path()), "schema": value(&field.kind()) })
    });
    let last_id = json!({ "name": "Last-Event-ID", "in": "header", "schema": { "type": "string" } });
    json!({
        "operationId": format!("{}Events", method.name()),
        "description": "Each response as a server-sent event. It resumes after the event whose id is given.",
        "parameters": query.chain([last_id]).collect::<Vec<_>>(),
        "responses": responses(method, "text/event-stream"),
    })
}

fn responses(method: &MethodDescriptor, content_type: &str) -> Value {
    json!({
        "200": { "description": "Done.", "content": { content_type: { "schema": reference(method.output().name()) } } },
        "default": { "description": "Refused.", "content": { "application/json": { "schema": reference("Error") } } },
    })
}

fn object(file: &FileDescriptor, message: &MessageDescriptor) -> Value {
    let properties: Map<_, _> =
        message.fields().map(|field| (field.json_name().to_owned(), property(file, &field))).collect();
    json!({ "type": "object", "description": comment(file, message.path()), "properties": properties })
}

fn property(file: &FileDescriptor, field: &FieldDescriptor) -> Value {
    let mut schema = match field.kind() {
        Kind::Message(entry) if field.is_map() => {
            json!({ "type": "object", "additionalProperties": value(&entry.map_entry_value_field().kind()) })
        }
        kind if field.is_list() => json!({ "type": "array", "items": value(&kind) }),
        // A reference can have no description beside it.
        kind if value(&kind).get("$ref").is_some() => json!({ "allOf": [value(&kind)] }),
        kind => value(&kind),
    };
    schema["description"] = comment(file, field.path()).into();
    schema
}

fn value(kind: &Kind) -> Value {
    let typed = |name: &str, format: &str| json!({ "type": name, "format": format });
    match kind {
        Kind::Message(message) if message.full_name() == "google.protobuf.Timestamp" => typed("string", "date-time"),
        Kind::Message(message) => reference(message.name()),
        Kind::Enum(kind) => reference(kind.name()),
        Kind::Bool => json!({ "type": "boolean" }),
        Kind::String => json!({ "type": "string" }),
        Kind::Bytes => typed("string", "byte"),
        Kind::Double | Kind::Float => json!({ "type": "number" }),
        // JSON's numbers cannot hold them all, so answers have them as text. Requests may have either.
        Kind::Int64 | Kind::Sint64 | Kind::Sfixed64 | Kind::Uint64 | Kind::Fixed64 => typed("string", "int64"),
        Kind::Int32 | Kind::Sint32 | Kind::Sfixed32 | Kind::Uint32 | Kind::Fixed32 => json!({ "type": "integer" }),
    }
}

fn error() -> Value {
    let text = |description: &str| json!({ "type": "string", "description": description });
    json!({
        "type": "object",
        "properties": {
            "code": text("Connect's name for the kind of error, such as not_found."),
            "message": text("What to change."),
            "reason": text("A fixed name, such as JOB_EXISTS."),
            "metadata": { "type": "object", "additionalProperties": { "type": "string" } },
            "details": { "type": "array", "items": { "type": "object" } },
        },
    })
}

fn reference(name: &str) -> Value {
    json!({ "$ref": format!("#/components/schemas/{name}") })
}

/// What stands above the part of the file that has this path.
fn comment(file: &FileDescriptor, path: &[i32]) -> String {
    let places = file.file_descriptor_proto().source_code_info.iter().flat_map(|info| &info.location);
    let comment = places.into_iter().find(|place| place.path == path).and_then(|place| place.leading_comments.as_ref());
    comment.map(|text| text.split_whitespace().collect::<Vec<_>>().join(" ")).unwrap_or_default()
}
