//! Shifts: `Mon-Thu 08:00-16:00`, `Sat,Sun 22:00-06:00`, `daily 09:00-13:00,14:00-18:00`.

use crate::instance::{Shift, echo};

const DAYS: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

pub(crate) fn shifts(text: &str) -> Result<Vec<Shift>, String> {
    let unreadable = || format!("{} is not a shift such as \"Mon-Fri 08:00-16:00\"", echo(text));
    let written = text.to_lowercase().replace(['–', '—'], "-");
    let (days, hours) = written.split_at(written.find(|letter: char| letter.is_ascii_digit()).ok_or_else(unreadable)?);
    let days = weekdays(days.trim()).ok_or_else(unreadable)?;
    let shift = |hours: &str| {
        let (start, written_end) = hours.split_once('-').ok_or_else(unreadable)?;
        let start = time_of_day(start).filter(|&start| start != (24, 0)).ok_or_else(unreadable)?;
        let end = time_of_day(written_end).ok_or_else(unreadable)?;
        let [from, to, afternoon] =
            [start, end, (end.0 + 12, end.1)].map(|(hour, minute)| format!("{hour:02}:{minute:02}"));
        // "8-5" is far more often a day than a night of 21 hours.
        let may_mean_afternoon = (1..=9).contains(&end.0) && !written_end.trim().starts_with('0');
        if start.0 <= 12 && end <= start && may_mean_afternoon {
            return Err(format!(
                "{} may end at {afternoon} or the next morning; write {from}-{afternoon} or {from}-{to}",
                echo(text)
            ));
        }
        Ok(Shift::new(days.clone(), from, to))
    };
    hours.split(',').map(shift).collect()
}

fn weekdays(text: &str) -> Option<Vec<i32>> {
    let day = |name: &str| {
        let name = name.trim();
        if name.len() < 2 {
            return None;
        }
        (0..).zip(DAYS).find(|(_, day)| day.to_lowercase().starts_with(name)).map(|(number, _)| number)
    };
    let mut days = Vec::new();
    let spans = if text == "daily" { "mon-sun" } else { text };
    for span in spans.split(',') {
        let (first, last) = span.split_once('-').unwrap_or((span, span));
        let (first, last): (i32, i32) = (day(first)?, day(last)?);
        days.extend((0..=(last - first).rem_euclid(7)).map(|later| (first + later) % 7 + 1));
    }
    days.sort_unstable();
    days.dedup();
    Some(days)
}

/// The hour and the minute.
pub(super) fn time_of_day(text: &str) -> Option<(u8, u8)> {
    let (hours, minutes) = text.trim().split_once(':').unwrap_or((text.trim(), "00"));
    if minutes.len() != 2 {
        return None;
    }
    let hour: u8 = hours.parse().ok()?;
    let minute: u8 = minutes.parse().ok()?;
    if minute < 60 && (hour, minute) <= (24, 0) { Some((hour, minute)) } else { None }
}

pub(crate) fn write_shift(shift: &Shift) -> String {
    let name = |day: i32| DAYS.get((day as usize).wrapping_sub(1)).map_or("?", |name| &name[..3]);
    let span = |days: &[i32]| match *days {
        [first, .., last] => format!("{}-{}", name(first), name(last)),
        _ => days.iter().map(|&day| name(day)).collect(),
    };
    let spans: Vec<_> = shift.weekdays.chunk_by(|day, next| day.checked_add(1) == Some(*next)).map(span).collect();
    format!("{} {}-{}", spans.join(","), shift.start, shift.end)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_what_it_writes() {
        for (text, expected) in [
            ("Mon-Thu 08:00-16:00", "Mon-Thu 08:00-16:00"),
            ("friday 8:00 – 13:00", "Fri 08:00-13:00"),
            ("Sun-Tue, Thu 22-6", "Mon-Tue,Thu,Sun 22:00-06:00"),
            ("daily 00:00-24:00", "Mon-Sun 00:00-24:00"),
        ] {
            assert_eq!(write_shift(&shifts(text).unwrap()[0]), expected);
            assert_eq!(shifts(text), shifts(expected));
        }
        let with_break = [Shift::new([1, 2], "09:00", "13:00"), Shift::new([1, 2], "14:00", "18:00")];
        assert_eq!(shifts("Mon,Tue 09:00-13:00, 14:00-18:00").unwrap(), with_break);
        assert!(shifts("Mon-Fri 8-5").unwrap_err().ends_with("write 08:00-17:00 or 08:00-05:00"));
        assert!(shifts("Mon 08:00-05:00").is_ok() && shifts("Mon 7:30-4:00").is_err());
        for text in ["08:00-16:00", "Mon", "T 8-16", "Mon 24:00-06:00", "Mon 8:60-9:00", "Mon 8:5-9:00", "Mön 8-9"] {
            assert!(shifts(text).is_err(), "{text}");
        }
    }
}
