//! Keeping a spreadsheet from running a text of a CSV file as a formula.
//!
//! A `'` goes before each sign that would begin one. That is also needed within a text: a spreadsheet that parts
//! cells at semicolons or tabs does not see our quotes, and begins a new cell there and at each line break.

const CELL_ENDS: [char; 4] = [';', '\t', '\n', '\r'];

pub(super) fn guarded(text: &str) -> String {
    let mut guarded = String::with_capacity(text.len());
    for (at, part) in text.split_inclusive(CELL_ENDS).enumerate() {
        if needs_guard(part, at == 0) {
            guarded.push('\'');
        }
        guarded.push_str(part);
    }
    guarded
}

/// Takes back what [`guarded`] does. `None` if there is no such mark.
pub(in crate::orders) fn unguarded(text: &str) -> Option<String> {
    if !text.contains('\'') {
        return None;
    }
    let mut plain = String::with_capacity(text.len());
    for (at, part) in text.split_inclusive(CELL_ENDS).enumerate() {
        plain.push_str(match part.strip_prefix('\'') {
            Some(rest) if needs_guard(rest, at == 0) => rest,
            _ => part,
        });
    }
    Some(plain)
}

/// A text that begins with marks of its own gets one more, so that reading leaves those.
fn needs_guard(part: &str, is_first: bool) -> bool {
    let part = part.trim_start_matches('\'');
    let signs = ['=', '+', '-', '@'];
    if is_first {
        part.starts_with(signs) || part.starts_with(['\t', '\r'])
    } else {
        part.trim_start_matches('"').starts_with(signs)
    }
}

#[test]
fn no_cell_begins_a_formula_and_reading_gives_the_text_back() {
    assert_eq!(guarded("x;=1+1;y"), "x;'=1+1;y");
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let text: String =
            (0..random.usize(..7)).filter_map(|_| random.choice(*b"a;\t\n'\"=-")).map(char::from).collect();
        let written = guarded(&text);
        assert!(written.split(CELL_ENDS).all(|cell| !cell.starts_with(['=', '-'])), "{written:?}");
        assert_eq!(unguarded(&written).unwrap_or(written), text);
    }
}
