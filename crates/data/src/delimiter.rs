//! Finds what parts the cells of a text.

use crate::{
    Choices, Doubt,
    cell::Cell,
    choices::Switch,
    rows::{self, ROWS_LOOKED_AT, Row},
    shortened,
};

/// No text has it, so each line is one cell.
const NO_DELIMITER: u8 = 0;

/// The most common number of cells, away from any title.
fn width(rows: &[Row]) -> usize {
    let mut widths: Vec<usize> = rows[rows.len() / 4..].iter().map(|row| row.1.len()).collect();
    widths.sort_unstable();
    widths.chunk_by(PartialEq::eq).max_by_key(|same| same.len()).map_or(0, |same| same[0])
}

pub(crate) fn find(text: &str, choices: &Choices) -> Result<u8, Doubt> {
    if let [b's', b'e', b'p', b'=', delimiter @ 1..128, b'\n', ..] = *text.as_bytes() {
        return Ok(delimiter);
    }
    if let Some(found) = [b'\t', b';', b'|']
        .into_iter()
        .find(|&delimiter| width(&rows::first(text, delimiter, ROWS_LOOKED_AT)) > 1)
    {
        return Ok(found);
    }
    let (by_comma, whole) =
        (rows::first(text, b',', ROWS_LOOKED_AT), rows::first(text, NO_DELIMITER, ROWS_LOOKED_AT));
    let is_value = |row: &Row| Cell::of(&row.1, 0).is_value();
    let (values, first) = (
        whole.iter().filter(|row| is_value(row)).count(),
        whole.iter().position(is_value).unwrap_or(0),
    );
    if 2 * values < whole.len() - first || values == 0 {
        let by_space = rows::first(text, b' ', ROWS_LOOKED_AT);
        return Ok(if width(&by_comma) < 2 && width(&by_space) > 1 { b' ' } else { b',' });
    }
    // Each line reads as one value, so a comma in it may be a decimal mark.
    let split: Vec<&Vec<String>> = by_comma
        .iter()
        .zip(&whole)
        .filter(|(_, line)| is_value(line))
        .map(|(row, _)| &row.1)
        .collect();
    let heading = first.checked_sub(1).and_then(|above| by_comma.get(above)).map(|row| row.1.len());
    let is_decimal = |row: &&Vec<String>| {
        row.len() == 1
            || row[1].len() > 1 && row[1].starts_with('0') && !row[1].contains(['.', ':'])
    };
    let is_pair = |row: &&Vec<String>| {
        row.len() == 2 && row.iter().all(|part| part.bytes().all(|byte| byte.is_ascii_digit()))
    };
    match (heading, choices.has_decimal_comma) {
        (_, Some(true)) | (Some(1), _) => Ok(NO_DELIMITER),
        _ if split.iter().any(is_decimal) => Ok(NO_DELIMITER),
        (Some(_), _) | (_, Some(false)) => Ok(b','),
        _ if split.iter().all(is_pair) => Err(Switch::DECIMAL_COMMA.ask(
            choices,
            format!("Is “{}” one number or two?", shortened(&whole[first].1[0])),
            ["One, with a decimal comma", "Two, in two columns"],
        )),
        _ => Ok(
            if split.iter().all(|row| row.iter().all(|part| Cell::read(part).is_value()))
                && !split[0][0].contains(':')
            {
                b','
            } else {
                NO_DELIMITER
            },
        ),
    }
}
