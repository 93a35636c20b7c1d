//! A lesson's page: its text, and its lab beside it.

mod address;
mod excursion;
mod fields;
mod prediction;
mod present;
mod question;
mod score;
mod share;

use std::sync::Arc;

use leptos::{html, prelude::*};
use queuelab_course::{Block, LabState, Lesson, Mode, catalog::COURSE};
use wasm_bindgen::JsCast;
use web_sys::Element;

use crate::{
    assignment::{Tally, Whose},
    lab::{LabPanel, LiveLab},
    route::{Route, set_title},
    workbook::Workbook,
};
pub(crate) use address::Address;
use excursion::Excursion;
use prediction::PredictionCard;
use present::Presenter;
use question::{LiveQuestion, QuestionCard};
pub(crate) use score::Keeping;
use score::Score;
pub(crate) use share::Share;

#[component]
pub(crate) fn LessonPage(
    stem: String,
    lesson: Arc<Lesson>,
    workbook: Workbook,
    /// The route to follow, and where to tell the header of the address. A preview has neither.
    #[prop(optional)]
    place: Option<(RwSignal<Route>, RwSignal<Option<Address>>)>,
) -> impl IntoView {
    let state = RwSignal::new(LabState::start(&lesson));
    let address =
        place.map(|(route, _)| Address::new(&stem, workbook, lesson.clone(), state, route));
    let lab = lesson.lab.clone().map(|lab| LiveLab::new(lab, state));
    address.inspect(|address| address.follow(lab));
    if let Some((_, header)) = place {
        set_title(&lesson.title);
        header.set(address);
        present::follow_mode(state);
    }

    let root = NodeRef::<html::Div>::new();
    fill_values(root, lesson.clone(), lab);
    let is_covered =
        Memo::new(move |_| state.read().is_covered && state.read().mode == Mode::Present);
    let excursion = Excursion::new();
    let press_preset = move |event: web_sys::MouseEvent| {
        let button = event_target::<Element>(&event).closest("[data-preset]").ok().flatten();
        let index = button.and_then(|button| button.get_attribute("data-preset")?.parse().ok());
        if let Some((lab, index)) = lab.zip(index) {
            lab.apply_preset(index);
            let views = lab
                .definition()
                .presets
                .get(index)
                .map(|preset| preset.views.clone())
                .unwrap_or_default();
            excursion.visit(if views.iter().all(|view| view.is_trace()) {
                ".shop"
            } else {
                ".charts"
            });
        }
    };

    let is_assigned = workbook.is_assigned(&stem);
    let blocks = lesson.blocks.iter().filter(|block| match block {
        Block::Question(question) => !is_assigned || workbook.item(&stem, &question.id).is_some(),
        Block::TeacherNotes(_) => workbook.graded().is_none(),
        _ => true,
    });
    let blocks: Vec<Block> = blocks.cloned().collect();
    let lab_at = blocks.iter().position(|block| matches!(block, Block::Lab));
    let (before, after) = blocks.split_at(lab_at.unwrap_or(blocks.len()));
    let questions: Vec<LiveQuestion> = (blocks.iter())
        .filter_map(|block| match block {
            Block::Question(question) => Some(LiveQuestion::new(workbook, &stem, question.clone())),
            _ => None,
        })
        .collect();
    let mut number = 0;
    let mut block_view = |block: &Block| match block.clone() {
        Block::Prose(html) => view! { <div class="prose" inner_html=html></div> }.into_any(),
        Block::Prediction(prediction) => {
            view! { <PredictionCard workbook stem=stem.clone() prediction state /> }.into_any()
        }
        Block::Question(_) => {
            number += 1;
            let is_scored = number == questions.len() && !is_assigned && place.is_some();
            let (question, score) = (questions[number - 1], is_scored.then(|| questions.clone()));
            view! { <QuestionCard question number lab /> {score.map(|questions| view! { <Score workbook questions /> })} }.into_any()
        }
        Block::TeacherNotes(html) => view! {
            <details class="card teacher">
                <summary>"For the teacher"</summary>
                <div inner_html=html></div>
            </details>
        }
        .into_any(),
        Block::Lab => ().into_any(),
    };
    let [before, after] =
        [before, after].map(|blocks| blocks.iter().map(&mut block_view).collect_view());
    view! {
        <div class="lesson" class:with-lab=lab.is_some() && place.is_some() class:covered=is_covered node_ref=root on:click=press_preset>
            <article class="opening">
                {address.map(Address::notice)}
                {match workbook.graded() {
                    Some(_) => view! { <Whose workbook /> }.into_any(),
                    None => view! { <p class="kicker">{kicker(&stem, &lesson, workbook)}</p> }.into_any(),
                }}
                <h1>{lesson.title.clone()}</h1>
                {before}
            </article>
            {lab.map(|lab| view! { <LabPanel lab /> })}
            {lab.zip(address).map(|(lab, address)| view! {
                <Presenter title=lesson.title.clone() steps=lesson.steps.clone() lab state address />
                <a class="whole-lesson" href=address.plain() target="_blank">"Open the lesson: "{lesson.title.clone()}</a>
            })}
            <article class="rest">
                {after}
                {is_assigned.then(|| view! { <Tally workbook /> })}
                {place.map(|_| neighbours(&stem, workbook))}
            </article>
            {excursion.way_back()}
        </div>
    }
}

/// Elements of the prose, each with the index of the value or preset that it stands for.
type Indexed = Vec<(usize, Element)>;

/// Writes the computed numbers into the prose. Only their text changes, so focus stays where it is.
fn fill_values(root: NodeRef<html::Div>, lesson: Arc<Lesson>, lab: Option<LiveLab>) {
    let find = |root: &Element, selector| {
        let nodes = root.query_selector_all(&format!("[{selector}]")).ok();
        let nodes =
            nodes.iter().flat_map(|nodes| (0..nodes.length()).filter_map(|index| nodes.get(index)));
        let indexed = |element: Element| {
            Some((element.get_attribute(selector)?.parse::<usize>().ok()?, element))
        };
        nodes.filter_map(|node| indexed(node.unchecked_into())).collect::<Vec<_>>()
    };
    Effect::new(move |known: Option<Option<[Indexed; 2]>>| {
        let (root, scene) = (root.get()?, lab.map(|lab| lab.scene.get()));
        let [mut values, presets] = known
            .flatten()
            .unwrap_or_else(|| ["data-value", "data-preset"].map(|name| find(&root, name)));
        let context = lesson.lab.as_deref().zip(scene.as_deref());
        values.retain(|(index, element)| {
            let Some(value) = lesson.values.get(*index) else { return false };
            let text = value.text(context);
            element.toggle_attribute_with_force("data-missing", text.is_none()).ok();
            let text = text.unwrap_or("(undefined)".into());
            if element.text_content().as_ref() != Some(&text) {
                element.set_text_content(Some(&text));
            }
            value.is_live()
        });
        for (index, button) in &presets {
            let is_current = lab.is_some_and(|lab| lab.is_at_preset(*index));
            let text = if is_current { "true" } else { "false" };
            if button.get_attribute("aria-current").as_deref() != Some(text) {
                button.set_attribute("aria-current", text).ok();
            }
        }
        Some([values, presets])
    });
}

fn kicker(stem: &str, lesson: &Lesson, workbook: Workbook) -> String {
    let unit: Vec<_> = COURSE.iter().filter(|entry| entry.heading.unit == lesson.unit).collect();
    let place = unit
        .iter()
        .position(|entry| entry.stem == stem)
        .filter(|_| unit.len() > 1 && workbook.coursework().is_none());
    let parts = [
        Some(lesson.unit.clone()).filter(|unit| !unit.is_empty()),
        place.map(|index| format!("lesson {} of {}", index + 1, unit.len())),
        lesson.minutes.map(|minutes| format!("{minutes} min")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

fn neighbours(stem: &str, workbook: Workbook) -> impl IntoView + use<> {
    let contents = workbook.contents();
    let here = contents.iter().position(|(known, _)| known == stem);
    let link = |offset, word: &'static str| {
        let (stem, title) = contents.get(here?.checked_add_signed(offset)?)?.clone();
        Some(
            view! { <a class="card" href=workbook.address(&stem)><small>{word}</small>{title}</a> },
        )
    };
    view! { <nav class="neighbours" aria-label="Other lessons">{link(-1, "Previous")}{link(1, "Next")}</nav> }
}
