//! What the words of a column's heading say about its values.

use crate::Unit;

/// In lower case. `StartTime` and `start_time` are two words each.
pub(crate) fn words(heading: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut follows_lowercase = false;
    for letter in heading.chars() {
        if letter.is_uppercase() && follows_lowercase {
            spaced.push(' ');
        }
        follows_lowercase = letter.is_lowercase();
        spaced.extend(letter.to_lowercase());
    }
    let words = spaced.split(|letter: char| !letter.is_alphabetic());
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}

pub(crate) fn has_word_that_begins(heading: &str, stems: &[&str]) -> bool {
    words(heading).iter().any(|word| stems.iter().any(|stem| word.starts_with(stem)))
}

pub(crate) fn names_durations(heading: &str) -> bool {
    const STEMS: &[&str] = &[
        "duration", "span", "service", "process", "cycle", "wait", "elapsed", "length", "took",
        "inter", "between", "gap", "lead", "dauer", "repair",
    ];
    has_word_that_begins(heading, STEMS) && !has_word_that_begins(heading, &["start", "end"])
}

pub(crate) fn names_instants(heading: &str) -> bool {
    const STEMS: &[&str] = &[
        "arriv",
        "timestamp",
        "stamp",
        "entry",
        "entered",
        "start",
        "clock",
        "ankunft",
        "uhrzeit",
    ];
    has_word_that_begins(heading, STEMS) && !names_durations(heading)
}

/// Whether it says that 1:30 is hours and minutes, or minutes and seconds.
pub(crate) fn has_hours(heading: &str) -> Option<bool> {
    let heading = heading.to_lowercase();
    match (heading.contains("h:m"), heading.contains("m:s") || heading.contains("min:s")) {
        (true, false) => Some(true),
        (false, true) => Some(false),
        _ => None,
    }
}

/// As in "Time (s)", "wait_min" or "Minutes taken". "Min time" and "Jobs per hour" have none.
pub(crate) fn unit(heading: &str) -> Option<Unit> {
    let words = words(heading);
    let names_unit = |(place, word): (usize, &String)| {
        let is_rate = place > 0 && (words[place - 1] == "per" || heading.contains('/'));
        let is_last = place > 0 && place + 1 == words.len() && words[place - 1] != "of";
        let is_plural = word.len() > 3 && word.ends_with('s');
        Unit::spelled(word).filter(|_| !is_rate && (is_last || is_plural))
    };
    words.iter().enumerate().find_map(names_unit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_names_a_unit_only_where_a_reader_would_see_one() {
        for (heading, expected) in [
            ("Time (seconds)", Some(Unit::Second)),
            ("time [s]", Some(Unit::Second)),
            ("waitMs", Some(Unit::Millisecond)),
            ("cycle_min", Some(Unit::Minute)),
            ("Hours worked", Some(Unit::Hour)),
            ("Min time", None),
            ("Second pass", None),
            ("Jobs per hour", None),
            ("Time of day", None),
            ("Day", None),
        ] {
            assert_eq!(unit(heading), expected, "{heading}");
        }
    }
}
