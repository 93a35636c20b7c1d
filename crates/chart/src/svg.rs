//! What plotters' SVG back end cannot say: a scaled view box, dashes, stripes and rows of labels.

use plotters::style::RGBColor;

use crate::{Drawing, Size};

/// plotters rounds to whole units, which makes a curve ragged. So a pixel is this many units.
pub(crate) const UNITS: f64 = 10.0;

/// Stands in for the stripes.
pub(crate) const STRIPED: RGBColor = RGBColor(0xC8, 0x3C, 0x15);

const STRIPES: &str = r##"<defs><pattern id="stripes" width="60" height="60" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="60" height="60" fill="#C83C14"/><rect width="18" height="60" fill="#FFFFFF" opacity="0.75"/></pattern></defs>"##;

/// `body` is what follows plotters' own opening tag. Marks are found by their ink's colour.
pub(crate) fn dressed(body: &str, Size { width, height, font }: Size) -> String {
    let dashes =
        format!("stroke-dasharray=\"{:.0} {:.0}\"", 0.55 * font * UNITS, 0.4 * font * UNITS);
    let body = with_texts_gathered(body)
        .replace("fill=\"#C83C15\"", "fill=\"url(#stripes)\"")
        .replace("stroke=\"#B05700\"", &format!("stroke=\"#B05700\" {dashes}"));
    let defs = if body.contains("url(#stripes)") { STRIPES } else { "" };
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {:.0} {:.0}\" stroke-linejoin=\"round\">{defs}\n{body}</svg>\n",
        width * UNITS,
        height * UNITS
    )
}

/// Neighbouring texts of one style become one element, which a browser lays out twice as fast.
fn with_texts_gathered(body: &str) -> String {
    let elements: Vec<_> =
        elements(body.trim_start()).map(|element| (element, Text::of(element))).collect();
    let mut gathered = String::new();
    let is_alike =
        |a: Option<Text>, b: Option<Text>| a.zip(b).is_some_and(|(a, b)| a.style == b.style);
    for run in elements.chunk_by(|a, b| is_alike(a.1, b.1)) {
        if let [(_, Some(Text { style, .. })), _, ..] = run {
            gathered.extend(["<text", style, ">"]);
            // Space between the spans would count in their centring.
            for Text { place, words, .. } in run.iter().filter_map(|(_, text)| *text) {
                gathered.extend(["<tspan", place, ">", words, "</tspan>"]);
            }
            gathered += "</text>\n";
        } else {
            gathered.extend([run[0].0, "\n"]);
        }
    }
    gathered
}

/// A `text` element, in plotters' order of attributes.
#[derive(Clone, Copy)]
struct Text<'a> {
    place: &'a str,
    style: &'a str,
    words: &'a str,
}

impl<'a> Text<'a> {
    fn of(element: &'a str) -> Option<Self> {
        let (tag, words) =
            element.strip_prefix("<text")?.strip_suffix("</text>")?.split_once('>')?;
        let (place, style) = tag.split_at(tag.find(" text-anchor=")?);
        Some(Self { place, style, words: words.trim() })
    }
}

fn elements(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end = rest.find(if rest.starts_with("<text") { "</text>\n" } else { "/>\n" })?;
        let (element, after) = rest.split_at(end + rest[end..].find('\n')?);
        rest = &after[1..];
        Some(element)
    })
}

impl Drawing {
    /// For a file, which has no page behind it.
    pub fn on_white(&self) -> String {
        self.svg.replacen('\n', "\n<rect width=\"100%\" height=\"100%\" fill=\"#FFFFFF\"/>\n", 1)
    }

    /// The opening of the SVG with its definitions, and then each element that is drawn. A page
    /// can so replace only what has changed.
    pub fn parts(&self) -> (&str, Vec<&str>) {
        let (opening, rest) = self.svg.split_once('\n').unwrap_or_default();
        (opening, elements(rest).collect())
    }
}
