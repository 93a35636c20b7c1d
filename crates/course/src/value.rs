//! The numbers in a lesson's prose, computed from its lab so that they cannot go stale.

use queuelab_model::{Kind, Parameter, digits, fields::Field, limits, nearest};
use queuelab_study::{METHODS, SeriesStatistic, Target, deviation};

use crate::{Lab, Scene, edition::Edition, expression::Expression};

/// What a name in an expression stands for.
#[derive(Debug)]
pub(crate) struct Reference {
    /// `None` follows the sliders.
    preset: Option<usize>,
    layout: usize,
    quantity: Quantity,
}

#[derive(Debug)]
enum Quantity {
    /// A name of a question's own.
    Local(usize),
    Slider(usize),
    Definition(usize),
    Parameter(Parameter),
    Exact(Target),
    ByMethod(&'static str, Kind, Target),
    OfSeries(&'static str, Kind, SeriesStatistic),
    /// Of a method's WIP from the exact one.
    Deviation(&'static str),
}

#[derive(Debug)]
pub struct Value {
    expression: Expression<Reference>,
    is_percentage: bool,
}

impl Value {
    /// An expression, and then perhaps `as %`.
    pub(crate) fn parse(text: &str, lab: Option<&Lab>) -> Result<Self, String> {
        Self::parse_with(text, lab, &[])
    }

    /// An expression in quotes, or a number.
    pub(crate) fn read(field: Field, lab: Option<&Lab>, locals: &[String]) -> Option<Self> {
        let parse = |text: &str| Self::parse_with(text, lab, locals);
        match field.as_text() {
            Some(_) => field.read_text(parse),
            None => field.number(|number| parse(&limits::finite(number)?.to_string())),
        }
    }

    pub(crate) fn parse_with(
        text: &str,
        lab: Option<&Lab>,
        locals: &[String],
    ) -> Result<Self, String> {
        let share = text.trim().strip_suffix("as %");
        let expression = Expression::parse(share.unwrap_or(text), &|name| match (
            locals.iter().position(|local| local == name),
            lab,
        ) {
            (Some(index), _) => {
                Ok(Reference { preset: None, layout: 0, quantity: Quantity::Local(index) })
            }
            (None, Some(lab)) => resolve(lab, locals, name),
            (None, None) if locals.is_empty() => {
                Err(format!("`{name}` has no value in a lesson without a `lab`"))
            }
            (None, None) => Err(unknown(name, locals.iter().map(String::as_str))),
        })?;
        Ok(Self { expression, is_percentage: share.is_some() })
    }

    /// `None` where the number does not exist, such as the wait of an overloaded queue.
    pub fn number(&self, lab: Option<(&Lab, &Scene)>) -> Option<f64> {
        self.number_with(lab, &[], Edition::Current)
    }

    /// Of one whose local names are the sliders.
    pub(crate) fn of_sliders(&self, values: &[f64]) -> Option<f64> {
        let locals: Vec<_> = values.iter().copied().map(Some).collect();
        self.number_with(None, &locals, Edition::Current)
    }

    pub(crate) fn number_with(
        &self,
        lab: Option<(&Lab, &Scene)>,
        locals: &[Option<f64>],
        edition: Edition,
    ) -> Option<f64> {
        self.expression.evaluate(|reference| {
            if let Quantity::Local(index) = reference.quantity {
                return *locals.get(index)?;
            }
            let (lab, scene) = lab?;
            let scene = reference.preset.map_or(scene, |index| &lab.presets[index].scene);
            let shop = &scene.shops[reference.layout];
            let answer = match reference.quantity {
                Quantity::Local(_) => None,
                Quantity::Slider(index) => return Some(scene.values[index]),
                Quantity::Parameter(parameter) => return Some(shop.model.get(parameter)),
                Quantity::Definition(index) => {
                    let (_, definition) = &lab.definitions[index];
                    return *scene.definitions[index][edition as usize]
                        .get_or_init(|| definition.number_with(Some((lab, scene)), &[], edition));
                }
                Quantity::OfSeries(method, _, ref reading) => {
                    return reading.of(shop.answer(method).ok()?);
                }
                Quantity::Deviation(method) => {
                    return deviation(shop.answer(method).ok()?, shop.exact_in(edition)?)?.wip;
                }
                Quantity::Exact(target) => target.of(shop.exact_in(edition)?),
                Quantity::ByMethod(method, _, target) => target.of(shop.answer(method).ok()?),
            };
            Some(answer?.value)
        })
    }

    pub fn text(&self, lab: Option<(&Lab, &Scene)>) -> Option<String> {
        Some(self.format(self.number(lab)?))
    }

    pub(crate) fn format(&self, number: f64) -> String {
        let (shown, sign) = if self.is_percentage { (100.0 * number, "%") } else { (number, "") };
        // A number that was typed or drawn is shown in full: the reader may calculate with it.
        let full = digits::short(shown, 8);
        let most_in_full =
            if self.expression.is_one_name() && self.kind().is_none() { 8 } else { 3 };
        let is_short = digits::short(shown, most_in_full) == full
            && full.trim_start_matches(['-', '0', '.']).len() <= 7;
        // Two digits would make 99.6% a false 100%.
        let rounded =
            || digits::short(shown, if self.is_percentage && number.abs() < 0.985 { 2 } else { 3 });
        (if is_short { full } else { rounded() } + sign).replace('-', "−")
    }

    /// Whether it moves with the sliders.
    pub fn is_live(&self) -> bool {
        self.expression.names().any(|reference| reference.preset.is_none())
    }

    pub(crate) fn names_local(&self, index: usize) -> bool {
        self.expression
            .names()
            .any(|reference| matches!(reference.quantity, Quantity::Local(named) if named == index))
    }

    /// The kind of answer that it quotes, if it quotes one.
    pub(crate) fn kind(&self) -> Option<Kind> {
        self.expression.names().find_map(|reference| match reference.quantity {
            Quantity::Exact(_) => Some(Kind::Exact),
            Quantity::ByMethod(_, kind, _) | Quantity::OfSeries(_, kind, _) => Some(kind),
            Quantity::Deviation(_) => Some(Kind::Approximation),
            _ => None,
        })
    }
}

/// A slider, a definition, `model.parameter` or `method.measure`, perhaps after `preset.`
/// and `layout.`.
fn resolve(lab: &Lab, locals: &[String], name: &str) -> Result<Reference, String> {
    let (preset, rest) = (name.split_once('.'))
        .and_then(|(head, rest)| Some((Some(lab.preset_index(head).ok()?), rest)))
        .unwrap_or((None, name));
    let (layout, rest) = (rest.split_once('.'))
        .and_then(|(head, rest)| Some((lab.layout_index(head)?, rest)))
        .unwrap_or((0, rest));
    let model = &lab.layouts[layout].model;
    let quantity = match rest.split_once('.') {
        None => {
            let sliders = lab.sliders.iter().map(|slider| slider.id.as_str());
            let definitions = lab.definitions.iter().map(|(name, _)| name.as_str());
            (sliders.clone().position(|id| id == rest).map(Quantity::Slider))
                .or_else(|| definitions.clone().position(|id| id == rest).map(Quantity::Definition))
                .ok_or_else(|| {
                    unknown(
                        rest,
                        locals.iter().map(String::as_str).chain(sliders).chain(definitions),
                    )
                })?
        }
        Some(("model", path)) => Quantity::Parameter(model.parameter(path)?),
        Some(("exact", path)) if model.horizon.is_none() => {
            Quantity::Exact(Target::find(model, path)?)
        }
        Some((head, path)) => {
            let head = if head == "exact" { "forward" } else { head };
            let method = queuelab_study::method(&head.replace('_', "-")).map_err(|_| {
                let methods: Vec<String> =
                    METHODS.iter().map(|m| m.name.replace('-', "_")).collect();
                let presets = lab.presets.iter().map(|preset| preset.name.as_str());
                let known = ["exact", "model"]
                    .into_iter()
                    .chain(presets)
                    .chain(lab.layouts[1..].iter().map(|layout| layout.name.as_str()))
                    .chain(methods.iter().map(String::as_str));
                format!("`{head}` is neither a preset nor a method; {}", nearest(head, known))
            })?;
            match SeriesStatistic::find(model, path) {
                Some(reading) => Quantity::OfSeries(method.name, method.kind, reading?),
                None if path == "deviation" => Quantity::Deviation(method.name),
                None => Quantity::ByMethod(method.name, method.kind, Target::find(model, path)?),
            }
        }
    };
    Ok(Reference { preset, layout, quantity })
}

fn unknown<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    format!("unknown name `{name}`; {}", nearest(name, known))
}
