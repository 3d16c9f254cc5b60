//! Closed orders in many languages, and what the account says of the columns that are not read.

use super::{account, assert_refused, assert_warned, work};

fn with_states(name: &str, open: &str, other: &str) -> String {
    format!("Order,Hours,Due,{name}\nA1,1,2027-03-05,{open}\nA2,1,2027-03-05,{other}\n")
}

#[test]
fn closed_orders_in_more_languages_get_a_warning_that_leaves_them_out() {
    for (name, open, closed) in [
        ("工单状态", "执行中", "已结束"),
        ("狀態", "進行中", "已結案"),
        ("ステータス", "作業中", "完了"),
        ("작업상태", "진행", "작업완료"),
        ("Статус", "В работе", "Закрыт"),
        ("Durum", "Açık", "İptal"),
        ("Status", "Otwarte", "Zamknięte"),
        ("Status", "Pågår", "Avslutad"),
        ("X", "执行中", "已完成"),
    ] {
        let file = with_states(name, open, closed);
        assert_warned(&file, "", &[name, &format!("says \"{closed}\" in 1 row"), "--where"]);
        assert_eq!(work(&file, &format!("--where {name}!={closed}")), "A1 1h");
    }
    assert_refused(with_states("Status", "Open", "Closed"), "", &["--where"]);
}

#[test]
fn an_order_that_is_not_or_only_partly_done_is_open() {
    for state in ["未完成", "部分完工", "미완료", "не завершен"] {
        assert_eq!(work(with_states("状态", "执行中", state), ""), "A1 1h, A2 1h");
    }
}

#[test]
fn the_account_names_every_unused_column() {
    let rows: String =
        (0..9).map(|at| format!("A{at},1,2027-03-05,2027-03-02,{},k{},n{at},,c\n", at % 2, at % 2)).collect();
    let file = format!("Order,Hours,Due,Release date,Priority,Vaihe,Notes,Spare,Customer\n{rows}");
    let read = account(&file, "--label Customer");
    let hints =
        r#""Release date" (a release, for --release: "2027-03-02"), "Priority" (a priority, for --weight: "0", "1")"#;
    assert!(read.contains(&format!("not used, but may matter: {hints}\n")), "{read}");
    assert!(read.ends_with(r#"not used: "Vaihe" ("k0", "k1"), "Notes", "Spare" (empty)"#), "{read}");
    assert!(!account("Order,Hours,Due\nA1,1,2027-03-05\n", "").contains("not used"));
}
