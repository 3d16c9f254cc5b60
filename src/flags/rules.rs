//! Which flags need or exclude each other, wherever they come from.

use super::{Flags, Usage};

/// The two flags of a pair cannot be given together.
const EXCLUSIVE: &[(&str, &str)] = &[
    ("duration", "quantity"),
    ("duration", "per-piece"),
    ("duration", "per-hour"),
    ("per-piece", "per-hour"),
    ("follow-clock", "start"),
];

/// The first of a pair means nothing without the second.
const NEEDS: &[(&str, &str)] = &[
    ("lookup-key", "lookup"),
    ("allow-empty", "sync"),
    ("moved", "sync"),
    ("missing", "sync"),
    ("empty", "sync"),
    ("step", "plant"),
    ("wait", "plant"),
    ("lead-time", "plant"),
    ("eligible", "plant"),
    ("family", "plant"),
    ("changeover", "plant"),
];

pub(crate) fn validate(flags: &impl Flags) -> Result<(), Usage> {
    for (one, other) in EXCLUSIVE {
        if flags.is_given(one) && flags.is_given(other) {
            return Err(Usage(format!("--{one} cannot go with --{other}")));
        }
    }
    if flags.is_given("instance") && flags.is_given("machine") && !flags.is_given("plant") {
        return Err(Usage("--instance cannot go with --machine, unless the file is one --plant".into()));
    }
    for (flag, needed) in NEEDS {
        if flags.is_given(flag) && !flags.is_given(needed) {
            return Err(Usage(format!("--{flag} needs --{needed}")));
        }
    }
    Ok(())
}

/// When someone chooses a flag, the board clears its rivals: those that it excludes, and those that need
/// one of these. `UPDATE_EXPECT=1 cargo test rivals` writes the board's table.
#[test]
fn the_board_has_the_rivals_of_each_flag() {
    let mut rivals = std::collections::BTreeMap::<_, Vec<_>>::new();
    for (flag, excluded) in
        EXCLUSIVE.iter().chain(&[("instance", "machine")]).flat_map(|&(one, other)| [(one, other), (other, one)])
    {
        let needs = NEEDS.iter().chain(&[("batch", "per-piece"), ("whole-batches", "per-piece")]);
        let dependants = needs.filter(|(_, needed)| *needed == excluded).map(|&(dependant, _)| dependant);
        rivals.entry(flag).or_default().extend(std::iter::once(excluded).chain(dependants));
    }
    let json = serde_json::to_string_pretty(&rivals).unwrap() + "\n";
    expect_test::expect_file!["../../board/src/import/rivals.generated.json"].assert_eq(&json);
}
