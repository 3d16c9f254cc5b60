//! Bytes into text: by a byte-order mark, by `--encoding`, or by what the bytes look like.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1254};

use crate::instance::echo;
use crate::notation::words;
use crate::orders::mapping::Mapping;
use crate::orders::question::Error;

/// How many bytes the detector sees. They are taken from the lines that are not plain ASCII.
const SAMPLE_BYTES: usize = 256 << 10;

/// The text, and the name of its code page if that had to be detected.
pub(super) fn decode<'a>(bytes: &'a [u8], mapping: &Mapping) -> Result<(Cow<'a, str>, Option<&'static str>), Error> {
    if let [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] = bytes {
        return Err(Error::new("the file is in UTF-32; save it as UTF-8"));
    }
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let known = marked.or(mapping.encoding.as_deref().map(named).transpose()?).or_else(|| unicode(bytes));
    let encoding = known.unwrap_or_else(|| code_page(bytes, mapping));
    let (text, damaged) = encoding.decode_with_bom_removal(bytes);
    if damaged {
        let line = text.split('\u{fffd}').next().unwrap_or_default().matches('\n').count() + 1;
        let name = encoding.name();
        return Err(Error::new(format!(
            "line {line} is not valid {name}; mend it, or name the code page with --encoding"
        )));
    }
    Ok((text, known.is_none().then(|| encoding.name())))
}

fn named(name: &str) -> Result<&'static Encoding, Error> {
    let label = name.to_lowercase().replace("cp932", "sjis").replace("cp936", "gbk").replace("latin-", "latin");
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        Error::new(format!(
            "--encoding {} is not known; try utf-8, windows-1252, windows-1250, shift_jis or gbk",
            echo(name)
        ))
    })
}

/// UTF-16 shows by its zero bytes. UTF-8 with a few damaged bytes is still UTF-8.
fn unicode(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(1024)];
    let zeros = |from| start.iter().skip(from).step_by(2).filter(|byte| **byte == 0).count();
    if zeros(0).max(zeros(1)) > start.len() / 8 {
        return Some(if zeros(0) > zeros(1) { UTF_16BE } else { UTF_16LE });
    }
    let (mut sound, mut damaged) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().bytes().filter(|byte| *byte >= 0xc0).count();
        damaged += chunk.invalid().len();
    }
    (sound >= 2 * damaged).then_some(UTF_8)
}

/// Code pages of one script can differ in a letter or two. Then the one wins that spells a column's name as
/// a flag does, or as its language does.
fn code_page(bytes: &[u8], mapping: &Mapping) -> &'static Encoding {
    let lines = bytes.split_inclusive(|byte| *byte == b'\n').filter(|line| !line.is_ascii());
    let sample: Vec<u8> = lines.flatten().copied().take(SAMPLE_BYTES).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, sample.len() < SAMPLE_BYTES);
    let detected = detector.guess(None, Utf8Detection::Deny);

    let asked = mapping.column_names().collect::<Vec<_>>().join(" ").to_lowercase();
    let usual = [words::LIKE_DURATION, words::LIKE_STEP, words::LIKE_STATE, words::LIKE_SETUP, words::LIKE_PER_PIECE];
    let is_known = |word: &&str| words::split(&asked).any(|it| it == *word) || usual.iter().any(|list| list.has(word));
    let known_words = |encoding: &&'static Encoding| {
        let head = encoding.decode_without_bom_handling(&sample[..sample.len().min(4096)]).0.to_lowercase();
        words::split(&head).filter(|word| !word.is_ascii()).filter(is_known).count()
    };
    // The last wins a tie.
    [WINDOWS_1254, WINDOWS_1251, WINDOWS_1250, WINDOWS_1252, detected]
        .into_iter()
        .max_by_key(known_words)
        .unwrap_or(detected)
}
