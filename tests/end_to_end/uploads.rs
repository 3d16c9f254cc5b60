//! ImportOrders and ExportPlan.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use crate::support::http::{self, SERVICE, envelope};
use crate::support::{Daemon, dueline, succeeds};

const EXPORT: &str = "Works order;Work centre;Time;Ship by;Status\n\
    7;Saw;90;13.03.2027;open\n8;Mill;30;01.01.2027;open\n9;Saw;60;13.03.2027;closed\n";

fn request(file: &str, flags: &[Value], validate_only: bool) -> Value {
    json!({ "file": BASE64_STANDARD.encode(file), "fileName": "mill.csv", "flags": flags, "validateOnly": validate_only })
}

fn flag(name: &str, value: &str) -> Value {
    json!({ "name": name, "value": value })
}

#[test]
fn answers_lead_from_an_untidy_file_to_a_plan_and_a_mapping() {
    let daemon = Daemon::start(&[]);
    let import = |flags: &[Value], validate_only| {
        http::call(&daemon.address, "ImportOrders", &[], &request(EXPORT, flags, validate_only)).1
    };
    let mut flags = vec![flag("start", "2027-03-01")];
    for choice in [0, 0, 1] {
        let response = import(&flags, false);
        assert!(response["preview"]["rows"][0]["cells"][1] == "Saw" && response["instances"].is_null(), "{response}");
        let answers =
            &response["questions"].as_array().unwrap().iter().find(|it| it["answers"].is_array()).unwrap()["answers"];
        flags.extend(answers[choice]["flags"].as_array().unwrap().clone());
    }
    let trial = import(&flags, true);
    assert_eq!(
        trial["instances"][0],
        json!({ "name": "Saw", "created": true, "addedCount": "1", "acceptedCount": "1", "machines": [{ "name": "1" }] })
    );
    assert_eq!(
        trial["preview"]["columns"][2],
        json!({ "number": 3, "name": "Time", "reference": "Time", "roles": ["duration"], "unit": "min" })
    );
    assert_eq!(http::call(&daemon.address, "ListInstances", &[], &json!({})).1, json!({}));
    assert_eq!(import(&flags, false), trial);

    std::fs::write(daemon.path("export.csv"), EXPORT).unwrap();
    std::fs::write(daemon.path("erp.toml"), trial["mapping"].as_str().unwrap()).unwrap();
    let again = succeeds(
        daemon.command(&["import", "--sync", "--mapping"]).arg(daemon.path("erp.toml")).arg(daemon.path("export.csv")),
    );
    assert!(again.starts_with("Saw: no change; 1 on time, 0 late\nMill: no change; 0 on time, 1 late\n"), "{again}");

    let (headers, body) =
        (["content-type: application/connect+json"], json!({ "instance": "Saw", "format": "PLAN_FORMAT_CSV" }));
    let (chunk, _) =
        http::send(&daemon.address, &format!("POST {SERVICE}/ExportPlan"), &headers, envelope(&body)).message();
    let file = String::from_utf8(BASE64_STANDARD.decode(chunk["content"].as_str().unwrap()).unwrap()).unwrap();
    assert_eq!(file, format!("\u{feff}{}", succeeds(&mut daemon.command(&["export", "Saw"]))));
}

#[test]
fn the_daemon_opens_no_path_and_keeps_its_limits() {
    let daemon = Daemon::start(&["--max-memory", "64MiB"]);
    let import =
        |file: &str, flags: &[Value]| http::call(&daemon.address, "ImportOrders", &[], &request(file, flags, false));
    let rates = daemon.path("rates.csv");
    std::fs::write(&rates, "id,duration\na,1\n").unwrap();
    let lookup = [flag("lookup", rates.to_str().unwrap()), flag("lookup-key", "id")];
    assert!(
        import("id,due\na,5\n", &lookup).1["questions"][0]["text"]
            .as_str()
            .unwrap()
            .contains("no other sheet and no file")
    );
    for name in ["mapping", "save-mapping", "server"] {
        assert_eq!(import("id,duration,due\n", &[flag(name, rates.to_str().unwrap())]).1["reason"], "INVALID_FIELD");
    }
    let long_name = "x".repeat(4000);
    let rows: String = (0..1000).map(|id| format!("{id},1,5,y\n")).collect();
    let (_, response) =
        import(&format!("id,duration,due,{long_name}\n{rows}"), &[flag("label", "#4"), flag("max-size", "1024")]);
    assert!(
        response["questions"][0]["text"].as_str().unwrap().contains("more than 1 MiB"),
        "{}",
        response["questions"]
    );
}

#[test]
fn an_import_has_the_rights_and_the_name_of_its_token() {
    let mut daemon = Daemon::stopped(&["--tokens", "tokens.jsonl"]);
    let [wall, saw, erp] = [&["wall", "--read-only"][..], &["saw", "--instance", "saw"], &["erp"]].map(|arguments| {
        let token =
            succeeds(dueline().args(["token", "add"]).args(arguments).arg("--tokens").arg(daemon.path("tokens.jsonl")));
        format!("authorization: Bearer {}", token.trim())
    });
    daemon.resume();
    let import = |token: &str, validate_only| {
        http::call(&daemon.address, "ImportOrders", &[token], &request("id,duration,due\na,1,5\n", &[], validate_only))
            .0
    };
    assert_eq!([import(&wall, true), import(&saw, false), import(&erp, false)], [403, 403, 200]);
    let mut history =
        http::send(&daemon.address, &format!("GET {SERVICE}/Watch?instance=mill&afterRevision=0"), &[&wall], "");
    let (_, data) = std::iter::repeat_with(|| history.event()).find(|(_, data)| data["events"].is_array()).unwrap();
    assert_eq!(data["events"][0]["author"], "erp");
}

#[test]
fn a_missing_temporary_folder_is_named_and_stops_no_csv() {
    let mut daemon = Daemon::stopped(&[]);
    daemon.launcher = ["env", "TMPDIR=/no/such/folder"].map(str::to_owned).into();
    daemon.resume();
    http::call(&daemon.address, "CreateInstance", &[], &json!({ "name": "m" }));
    let refusal = http::send(&daemon.address, "GET /files/plan/m.xlsx", &[], "").json();
    assert_eq!(refusal["reason"], "INTERNAL");
    assert!(refusal["message"].as_str().unwrap().contains("/no/such/folder"), "{refusal}");
    assert_eq!(http::send(&daemon.address, "GET /files/plan/m.csv", &[], "").status, 200);
}
