//! Picking an assignment's lessons and exercises, and setting its rules.

use leptos::prelude::*;
use queuelab_course::{AssignedLesson, Task, catalog, typed_number};
use queuelab_state::TaskOffer;
use queuelab_web_ui::controls::{button, fault};

use crate::{assignment_picker, dates, give_out, rules, teacher_state::TeacherState};

pub(crate) fn page(teacher: TeacherState) -> AnyView {
    let (id, sheets) =
        (Memo::new(move |_| teacher.assignment.read().id.clone()), RwSignal::new(None::<String>));
    let error = RwSignal::new(None::<String>);
    let offers = Memo::new(move |_| {
        teacher.drafts.track();
        let lessons = teacher.assignments.read().lessons_to_pick().into_iter();
        let (ours, own): (Vec<_>, Vec<_>) = lessons.partition(|(stem, _)| catalog::has(stem));
        [own, ours].concat()
    });
    let form = move || {
        id.track();
        let title = Memo::new(move |_| teacher.edited.read().title.clone());
        view! {
            <div class="card form">
                <label>"Title"<input type="text" maxlength="200" placeholder="Week 1" prop:value=title
                    on:input=move |event| error.set(teacher.assignments.write().edit(|assignment| assignment.title = event_target_value(&event)).err()) /></label>
                {untrack(|| [dates::due(teacher, error), dates::solutions(teacher, error), rules::penalty(teacher, error), rules::instructions(teacher, error)])}
            </div>
            {fault(error)}
            <h2>"Lessons and exercises"</h2>
            <For each=move || offers.get() key=Clone::clone children=move |(stem, title)| lesson_card(teacher, stem, title) />
        }
    };
    view! {
        <div hidden=move || sheets.read().is_some()>
            {assignment_picker::row(teacher, true)}
            {outdated_lessons(teacher)}
            <div class="columns"><div>{form}</div>{give_out::card(teacher, sheets)}</div>
        </div>
        {move || sheets.get().map(|html| view! {
            <div class="row">{button("Print", || drop(window().print()))}{button("Back to the assignment", move || sheets.set(None))}</div>
            <div class="sheets" inner_html=html></div>
        })}
    }
    .into_any()
}

fn outdated_lessons(teacher: TeacherState) -> AnyView {
    let error = RwSignal::new(None::<String>);
    let stems = Memo::new(move |_| {
        teacher.drafts.track();
        teacher.assignments.read().outdated_lessons()
    });
    let notice = move |stem: String| {
        let name = teacher.drafts.read_untracked().latest_stem(&stem);
        let text = format!(
            "Your draft “{name}” has changed. This assignment and its link still have the earlier text. "
        );
        let renew = move || error.set(teacher.assignments.write().renew_lesson(&stem).err());
        view! { <p class="card notice">{text}{button("Use the new text", renew)}</p> }
    };
    view! { {move || stems.get().into_iter().map(notice).collect_view()}{fault(error)} }.into_any()
}

/// One lesson's place in the assignment.
#[derive(Clone, Copy)]
struct Pick {
    teacher: TeacherState,
    stem: StoredValue<String>,
    assigned: Memo<Option<AssignedLesson>>,
}

fn lesson_card(teacher: TeacherState, stem: String, title: String) -> AnyView {
    let stem = StoredValue::new(stem);
    let assigned = Memo::new(move |_| {
        teacher
            .edited
            .read()
            .lessons
            .iter()
            .find(|lesson| lesson.stem == *stem.read_value())
            .cloned()
    });
    let pick = Pick { teacher, stem, assigned };
    let error = RwSignal::new(None::<String>);
    let toggle = move |event| {
        let outcome = match event_target_checked(&event) {
            true => teacher.assignments.write().add_lesson(&stem.read_value()),
            false => teacher.assignments.write().remove_lesson(&stem.read_value()),
        };
        error.set(outcome.err());
        event_target::<web_sys::HtmlInputElement>(&event).set_checked(assigned.read().is_some());
    };
    let source = Memo::new(move |_| assigned.get().map(|lesson| lesson.source));
    let rows = move || {
        let lesson = AssignedLesson::new(&stem.read_value(), source.get()?).read().ok()?;
        let offers = lesson
            .exercises()
            .map(|exercise| TaskOffer::new(&stem.read_value(), &lesson, &exercise));
        Some(untrack(|| offers.map(|offer| task_row(pick, offer)).collect_view()))
    };
    view! {
        <section class="card pick" aria-label=title.clone()>
            <label class="name"><input type="checkbox" prop:checked=move || assigned.read().is_some() on:change=toggle />{title.clone()}</label>
            {fault(error)}
            {rows}
            <small hidden=move || assigned.read().as_ref().is_none_or(|lesson| !lesson.tasks.is_empty())>
                "Nothing here counts, so students get all of this lesson’s exercises for practice."
            </small>
        </section>
    }
    .into_any()
}

fn task_row(
    pick: Pick,
    TaskOffer { task: offered, kind, has_attempts, ask }: TaskOffer,
) -> AnyView {
    let (offered, error) = (StoredValue::new(offered), RwSignal::new(None::<String>));
    let is_own = move |task: &Task| task.id == offered.read_value().id;
    let task = Memo::new(move |_| pick.assigned.get()?.tasks.into_iter().find(is_own));
    let set = move |task: Option<Task>| {
        let mut assignments = pick.teacher.assignments.write();
        let outcome = assignments.set_task(&pick.stem.read_value(), &offered.read_value().id, task);
        error.set(outcome.err());
    };
    let toggle = move |event| match event_target_checked(&event) {
        true => error.set(
            pick.teacher
                .assignments
                .write()
                .add_task(&pick.stem.read_value(), &offered.read_value())
                .err(),
        ),
        false => set(None),
    };
    type Write = fn(&mut Task, &str) -> Result<(), String>;
    let field = move |label: &'static str,
                      is_used: bool,
                      shown: fn(Task) -> String,
                      write: Write| {
        let enter = move |event| {
            let Some(mut task) = task.get() else { return };
            match write(&mut task, &event_target_value(&event)) {
                Ok(()) => set(Some(task)),
                Err(cause) => error.set(Some(format!("{label} {cause}."))),
            }
        };
        let text = Memo::new(move |_| task.get().map(shown));
        view! {
            <label class="setting" class:idle=move || !is_used || task.read().is_none()>{label}
                <input type="text" inputmode="decimal" placeholder="any" prop:value=move || text.get().unwrap_or_default() on:change=enter />
            </label>
        }
    };
    let points = field(
        "Points",
        true,
        |task| task.points.to_string(),
        |task, text| Task::check_points(typed_number(text)?).map(|points| task.points = points),
    );
    let attempts = field(
        "Attempts",
        has_attempts,
        |task| task.attempts.map_or(String::new(), |limit| limit.to_string()),
        |task, text| {
            let limit = if text.trim().is_empty() { f64::INFINITY } else { typed_number(text)? };
            Task::check_attempts(limit).map(|limit| task.attempts = limit)
        },
    );
    view! {
        <div class="task" role="group" aria-label=offered.get_value().id>
            <label class="which">
                <input type="checkbox" prop:checked=move || task.read().is_some() on:change=toggle />
                <span><small>{kind}</small><span inner_html=ask></span></span>
            </label>
            {points}{attempts}{fault(error)}
        </div>
    }
    .into_any()
}
