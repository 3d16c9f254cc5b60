//! Durations: `1h30m`, `90 min`, `1.5h`, `1:30`.

use jiff::SignedDuration;

use crate::instance::{Units, echo};

/// Seconds, to the nearest; or ticks, without a time zone.
pub(crate) fn duration(text: &str, units: &Units) -> Result<i64, String> {
    if units.zone().is_none() {
        return super::ticks(text);
    }
    let written = match text.trim().to_lowercase() {
        zero if zero == "0" => return Ok(0),
        clock if clock.matches(':').count() == 1 => format!("{clock}:00"),
        other => other,
    };
    match written.parse::<SignedDuration>() {
        Ok(length) if !length.is_negative() => {
            Ok(length.as_secs().saturating_add(i64::from(length.subsec_millis() >= 500)))
        }
        _ => Err(format!("{} is not a duration such as 1h30m, 90min or 1:30", echo(text))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_usual_spellings_and_guesses_no_unit() {
        let units = Units::new(Some("UTC")).unwrap();
        for text in ["1h30m", "1H 30M", "90 min", "1.5h", "1,5 hours", "1:30", "01:30:00", "5399.5s"] {
            assert_eq!(duration(text, &units), Ok(5400), "{text}");
        }
        assert_eq!(duration("0", &units), Ok(0));
        for text in ["90", "", "-1h", "2d", "1h30", "99999999999999999999h"] {
            assert!(duration(text, &units).is_err(), "{text}");
        }
        assert_eq!(duration("90", &Units::default()), Ok(90));
    }
}
