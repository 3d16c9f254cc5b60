//! Flags that have no effect on this file.

use super::Findings;
use crate::flags::Flags;
use crate::orders::header::Place;
use crate::orders::question::Question;
use crate::orders::rows::Rows;
use crate::orders::sheet::Work;

pub(super) fn check(rows: &Rows, findings: &mut Findings) {
    let Rows { columns, mapping, sheet, .. } = rows;
    let is_per_piece = matches!(columns.work, Work::PerPiece { .. });
    let has_setup = columns.setup.is_some();
    let has_wait = columns.steps.as_ref().is_some_and(|steps| steps.wait.is_some());
    let has_times = has_setup || has_wait || !matches!(columns.work, Work::PerHour { .. });
    let fills_the_lookup = columns.filled_down.iter().any(|column| matches!(column.place, Place::Lookup(_)));
    let needs = [
        ("batch", is_per_piece, "without --per-piece"),
        ("whole-batches", is_per_piece, "without --per-piece"),
        ("setup-unit", has_setup, "without --setup"),
        ("unit", has_times, "on a rate, which is for an hour or for the time in its column's name"),
        ("unit-column", has_times || columns.units.is_empty(), "on a rate"),
        ("colon", has_times, "on a rate"),
        ("weight-scale", columns.weight.is_some(), "without --weight"),
        ("weight-words", columns.weight.is_some(), "without --weight"),
        ("unknown-release", columns.release.is_some(), "without --release"),
        ("sheet", sheet.table.origin.name.is_some(), "on a file without sheets"),
        ("encoding", !sheet.table.origin.is_workbook || sheet.lookup.is_some(), "on a workbook"),
        ("hidden-rows", sheet.table.origin.delimiter.is_none(), "on a file that cannot hide rows"),
        ("repeats", !mapping.plant || !columns.step_ids().is_empty(), "on a plant without --step"),
        ("fill-down", !fills_the_lookup, "on the columns of the lookup"),
    ];
    for (flag, has_effect, reason) in needs {
        if !has_effect && mapping.is_given(flag) {
            findings.warn([Question::new(format!("--{flag} has no effect {reason}"))]);
        }
    }
}
