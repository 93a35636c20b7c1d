//! Markdown as pieces, and TeX as MathML.
//!
//! The page is built without the two converters. It gets a lesson's conversions ready-made, or else the converters.

use std::{cell::RefCell, collections::BTreeMap};

use math_core::{LatexToMathML, MathDisplay};

use crate::markdown::{self, Context, Piece};

/// No lesson of ours holds it.
const SEPARATOR: char = '\0';

#[derive(Clone, Copy)]
struct Converters {
    tex: fn(&str, MathDisplay) -> Result<String, String>,
    /// Gives JSON.
    markdown: fn(&str, Context) -> Result<String, String>,
}

const CONVERTERS: Converters = Converters {
    tex: |tex, display| match LatexToMathML::default().convert_with_local_state(tex, display) {
        Ok(converted) => Ok(converted.mathml),
        Err(error) => Err(format!("in the formula: {}", error.error_message())),
    },
    markdown: |text, context| {
        serde_json::to_string(&markdown::pieces(text, context)).map_err(|error| error.to_string())
    },
};

struct Conversions {
    converters: Option<Converters>,
    /// By the text that was converted, with a mark of its kind in front.
    ready: BTreeMap<String, String>,
    is_recording: bool,
}

thread_local! {
    static CONVERSIONS: RefCell<Conversions> = const {
        RefCell::new(Conversions {
            converters: if cfg!(target_arch = "wasm32") { None } else { Some(CONVERTERS) },
            ready: BTreeMap::new(),
            is_recording: false,
        })
    };
}

fn converted(
    key: String,
    convert: &dyn Fn(Converters) -> Result<String, String>,
) -> Result<String, String> {
    CONVERSIONS.with_borrow_mut(|conversions| {
        if let Some(ready) = conversions.ready.get(&key) {
            return Ok(ready.clone());
        }
        let result = convert(conversions.converters.ok_or("this text has not been loaded")?)?;
        if conversions.is_recording {
            conversions.ready.insert(key, result.clone());
        }
        Ok(result)
    })
}

pub(crate) fn mathml(tex: &str, display: MathDisplay) -> Result<String, String> {
    let key = if display == MathDisplay::Block { format!("$${tex}") } else { format!("$ {tex}") };
    converted(key, &|converters| (converters.tex)(tex, display))
}

pub(crate) fn pieces(markdown: &str, context: Context) -> Result<Vec<Piece>, String> {
    let key = format!("{}{markdown}", context as u8);
    let json = converted(key, &|converters| (converters.markdown)(markdown, context))?;
    serde_json::from_str(&json).map_err(|error| error.to_string())
}

/// For a page that reads a lesson whose conversions are not ready-made.
pub fn install_converters() {
    CONVERSIONS.with_borrow_mut(|conversions| conversions.converters = Some(CONVERTERS));
}

/// Also returns the conversions that `read` has needed, as a file for [`provide`].
pub fn record<T>(read: impl FnOnce() -> T) -> (T, String) {
    CONVERSIONS.with_borrow_mut(|conversions| conversions.is_recording = true);
    let result = read();
    let ready = CONVERSIONS.with_borrow_mut(|conversions| {
        conversions.is_recording = false;
        std::mem::take(&mut conversions.ready)
    });
    let entry = |(key, converted)| format!("{key}{SEPARATOR}{converted}{SEPARATOR}");
    (result, ready.into_iter().map(entry).collect())
}

pub fn provide(file: &str) {
    let mut texts = file.split(SEPARATOR).map(String::from);
    CONVERSIONS.with_borrow_mut(|conversions| {
        while let Some((key, converted)) = texts.next().zip(texts.next()) {
            conversions.ready.insert(key, converted);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{AssignedLesson, catalog::COURSE};

    #[test]
    fn every_lesson_reads_the_same_from_its_recorded_conversions() {
        for entry in COURSE.iter() {
            let blocks = || {
                let lesson = AssignedLesson::new(entry.stem, None).read();
                lesson.map(|lesson| format!("{:?}", lesson.blocks))
            };
            install_converters();
            let (expected, file) = record(blocks);
            CONVERSIONS.with_borrow_mut(|conversions| conversions.converters = None);
            assert!(blocks().is_err());
            provide(&file);
            assert_eq!(blocks().unwrap(), expected.unwrap());
            CONVERSIONS.with_borrow_mut(|conversions| conversions.ready.clear());
        }
    }
}
