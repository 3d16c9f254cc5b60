//! A token for a tablet at a machine.

use serde_json::json;

use crate::support::{Daemon, dueline, fails, http, succeeds};

#[test]
fn a_floor_token_reports_and_changes_nothing_else() {
    let mut daemon = Daemon::stopped(&["--tokens", "tokens.jsonl"]);
    let [erp, tablet] = [&["erp"][..], &["tablet", "--floor", "--instance", "shop"]].map(|arguments| {
        let file = daemon.path("tokens.jsonl");
        succeeds(dueline().args(["token", "add"]).args(arguments).arg("--tokens").arg(file)).trim().to_owned()
    });
    daemon.resume();
    let command = |token: &str, line: &str| {
        let mut command = daemon.command(&line.split(' ').collect::<Vec<_>>());
        command.env("DUELINE_TOKEN", token);
        command
    };
    std::fs::write(daemon.path("shop.csv"), "id,centre,hours,due\nA,Saw,2,2027-03-05\nA,Mill,2,2027-03-05\n").unwrap();
    succeeds(&mut command(&erp, "import shop.csv --plant --machine centre --start 2027-03-01T08:00"));
    succeeds(&mut command(&erp, "create other"));
    succeeds(&mut command(&erp, "calendar shop --downtime 2027-03-09..2027-03-09"));

    for forbidden in [
        "add shop B --route Saw=1h --due 2027-03-05",
        "update shop A --due 2027-03-09",
        "update shop A --step 1 --takes 1h",
        "update shop A --step 1 --remaining 1h --weight 2",
        "promise shop A",
        "remove shop A",
        "reschedule shop",
        "advance shop 12:00",
        "freeze shop --until 12:00",
        "calendar shop --holiday 2027-03-02",
        "calendar shop --clear downtime",
        "calendar shop --machine Saw --holiday 2027-03-02",
        "down shop --from 13:00 --until 14:00",
        "configure shop --add-machine Saw=hired",
        "configure shop --reschedule-after 1d",
        "down other --machine 1 --for 5",
    ] {
        let refusal = fails(1, &mut command(&tablet, forbidden));
        assert!(refusal.contains("is for the floor") || refusal.contains("not for this instance"), "{refusal}");
    }
    for report in [
        "start shop A",
        "update shop A --remaining 3h",
        "pause shop A --at 09:00",
        "down shop --machine Saw --for 1h",
        "down shop --machine Saw --over",
        "down shop --for 2h",
        "down shop --over 10:00",
        "done shop A --step 1 --at 12:00",
        "plan shop",
        "export shop --completed",
    ] {
        succeeds(&mut command(&tablet, report));
    }

    let bearer = format!("authorization: Bearer {tablet}");
    let call = |rpc, request| http::call(&daemon.address, rpc, &[&bearer], &request);
    assert_eq!(
        call("GetCaller", json!({})).1,
        json!({ "name": "tablet", "access": "ACCESS_FLOOR", "instances": ["shop"] })
    );
    assert_eq!(call("DeleteInstance", json!({ "name": "shop" })).0, 403);
    assert_eq!(call("ImportOrders", json!({ "validateOnly": true })).0, 403);
    assert_eq!(http::send(&daemon.address, "PUT /files/orders/shop.csv", &[&bearer], "").status, 403);
    assert_eq!(http::send(&daemon.address, "GET /files/plan/other.csv", &[&bearer], "").status, 403);
    assert_eq!(http::send(&daemon.address, "GET /files/plan/shop.csv", &[], "").status, 401);
    assert_eq!(http::send(&daemon.address, "GET /files/plan/shop.csv", &[&bearer], "").status, 200);
}
