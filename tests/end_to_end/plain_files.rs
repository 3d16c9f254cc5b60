//! What a script with curl does: files as they are, and times in RFC 3339.

use std::io::Read;

use serde_json::{Value, json};

use crate::support::http::{self, Answer, SERVICE, envelope};
use crate::support::{Daemon, succeeds};

const ORDERS: &str = "Order,Hours,Due,Customer\nA,1,2027-02-26,Larch\nB,2,2027-03-02,Fir\n";
const FIRST_IMPORT: &str = "PUT /files/orders/s%C3%A4ge.csv?start=2027-03-01+08:00&label=Customer";

fn send(daemon: &Daemon, request: &str, body: &str) -> Answer {
    http::send(&daemon.address, request, &[], body)
}

#[test]
fn a_script_syncs_a_file_and_fetches_the_plan_and_the_deliveries() {
    let daemon = Daemon::start(&[]);
    assert_eq!(send(&daemon, FIRST_IMPORT, ORDERS).json()["instances"][0]["name"], "säge");

    let without_a = ORDERS.replace("A,1,2027-02-26,Larch\n", "");
    let sync = "POST /files/orders?instance=s%C3%A4ge&sync&mapping=missing%3D'done'";
    let trial = send(&daemon, &format!("{sync}&dry-run"), &without_a).json();
    assert_eq!(
        (&trial["instances"][0]["completedCount"], &trial["instances"][0]["revision"]),
        (&json!("1"), &json!("1"))
    );
    assert_eq!(send(&daemon, &format!("{sync}&expect-revision=2"), &without_a).json()["reason"], "REVISION_MISMATCH");
    assert_eq!(send(&daemon, &format!("{sync}&expect-revision=1"), &without_a).json()["instances"], trial["instances"]);

    let printed = |arguments| format!("\u{feff}{}", succeeds(&mut daemon.command(arguments)));
    assert_eq!(send(&daemon, "GET /files/plan/s%C3%A4ge.csv", "").text(), printed(&["export"]));
    let week = send(&daemon, "GET /files/completed/s%C3%A4ge.csv?from=2027-03-01&to=2027-03-05", "").text();
    assert_eq!(week, printed(&["export", "--completed"]));
    assert!(week.ends_with("säge,A,,2027-03-01 08:00,2027-02-26,,2.3,no,Larch\n"), "{week}");
    let mut workbook = Vec::new();
    send(&daemon, "GET /files/completed/s%C3%A4ge.xlsx", "").body.read_to_end(&mut workbook).unwrap();
    assert!(workbook.starts_with(b"PK"));
}

#[test]
fn what_goes_wrong_has_a_status_that_fails_a_script() {
    let daemon = Daemon::start(&["--max-request-bytes", "64KiB"]);
    let unclear = send(&daemon, FIRST_IMPORT, "Order,Hours,Due,Customer\nA,1,03/04/2027,Fir\n");
    assert_eq!((unclear.status, &unclear.json()["questions"][0]["answers"][0]["label"]), (422, &json!("day first")));
    let cut_off = send(&daemon, FIRST_IMPORT, "PK\u{3}\u{4}").json();
    assert!(cut_off["questions"][0]["text"].as_str().unwrap().contains("cut off or damaged"));
    assert_eq!(send(&daemon, FIRST_IMPORT, &"x".repeat(70_000)).json()["reason"], "LIMIT_EXCEEDED");
    assert_eq!(send(&daemon, &format!("{FIRST_IMPORT}&snyc"), ORDERS).status, 400);
    assert_eq!(send(&daemon, &format!("{FIRST_IMPORT}&dry-run=no"), ORDERS).status, 400);
    assert_eq!(http::send(&daemon.address, FIRST_IMPORT, &["origin: http://other.example"], ORDERS).status, 403);
    assert_eq!(send(&daemon, "GET /files/plan/s%C3%A4ge.csv", "").status, 404);
    assert_eq!(send(&daemon, "GET /files/plan/mill.pdf", "").status, 400);
    assert_eq!(send(&daemon, "GET /files/orders", "").json()["reason"], "NO_SUCH_CALL");
}

#[test]
fn a_period_is_never_cut_short_without_a_word() {
    let daemon = Daemon::start(&[]);
    let call = |rpc, request: Value| assert_eq!(http::call(&daemon.address, rpc, &[], &request).0, 200);
    let ids: Vec<_> = (0..10_001).map(|id| id.to_string()).collect();
    let jobs: Vec<_> = ids.iter().map(|id| json!({ "id": id, "processingTime": 0, "due": 9 })).collect();
    call("CreateInstance", json!({ "name": "m", "jobs": jobs }));
    call("CompleteJob", json!({ "instance": "m", "jobId": "0", "time": 5 }));
    call("AdvanceClock", json!({ "instance": "m", "time": 6 }));
    call("EditJobs", json!({ "instance": "m", "complete": ids[1..] }));

    let said =
        |from| String::from_utf8(daemon.command(&["export", "--completed", "--from", from]).output().unwrap().stderr);
    assert!(said("5").unwrap().contains("warning: m: jobs up to 5 may be missing"));
    assert_eq!(said("6").unwrap(), "note: 10000 jobs delivered, 10000 on time (100%)\n");
    let status = |query| send(&daemon, &format!("GET /files/completed/m.csv?{query}"), "").status;
    assert_eq!([status("from=5"), status("from=5&incomplete"), status("from=6")], [400, 200, 200]);

    let request = envelope(&json!({ "instance": "m", "since": 5 }));
    let headers = ["content-type: application/connect+json"];
    let (first, _) = http::send(&daemon.address, &format!("POST {SERVICE}/GetDeliveries"), &headers, request).message();
    assert_eq!([&first["incompleteUntil"], &first["jobCount"], &first["onTimeCount"]], ["5", "10000", "10000"]);
}

#[test]
fn json_takes_an_instant_where_the_instance_has_a_time_zone() {
    let daemon = Daemon::start(&[]);
    let call = |rpc, request: Value| http::call(&daemon.address, rpc, &[], &request).1;
    let dated = json!({ "name": "dated", "timeZone": "Europe/Berlin", "clock": "2027-03-01T08:00:00+01:00" });
    assert_eq!(call("CreateInstance", dated)["instance"]["clock"], "1803884400");
    call("CreateInstance", json!({ "name": "ticks" }));
    let add = |name, length, due| {
        call("AddJob", json!({ "instance": name, "job": { "id": "a", "processing_time": length, "due": due } }))
    };
    for (refusal, advice) in [
        (add("ticks", "60", "2027-03-02T12:00:00Z"), "job.due must be a whole number of ticks"),
        (add("dated", "60", "2027-03-02"), "a time with its offset such as"),
        (add("dated", "1h", "2027-03-02T12:00:00Z"), "durations are in seconds"),
        (call("CreateInstance", json!({ "name": "new", "clock": "2027-03-02T12:00:00Z" })), "no time zone"),
    ] {
        assert!(refusal["message"].as_str().unwrap().contains(advice), "{refusal}");
    }
    assert_eq!(add("dated", "60", "2027-03-02T12:00:00Z")["event"]["decisions"][0]["job"]["due"], "1803988800");
}
