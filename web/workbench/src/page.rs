use leptos::{ev, prelude::*};
use queuelab_course::{Page, Route};
use queuelab_state::Direction;
use queuelab_web_ui::{
    controls::fault,
    editor::{editor, reveal},
    location::{self, set_title},
};
use queuelab_workbench::{Owner, Project};

use crate::{inspector, project_tabs, toolbar, workbench::Workbench};

/// It needs `load_for_any_model`.
pub fn workbench_page(route: RwSignal<Route>) -> AnyView {
    set_title("Workbench");
    let workbench = Workbench::open();
    let follow = move |route: &Route| match route
        .query
        .as_deref()
        .filter(|_| route.page == Page::Workbench)
        .map(Project::from_code)
    {
        Some(Ok(project)) => {
            workbench.add(project);
            location::replace("#/workbench");
        }
        Some(Err(cause)) => workbench.refusal.set(Some(format!("The link {cause}."))),
        None => {}
    };
    follow(&route.get_untracked());
    Effect::watch(move || route.get(), move |route, _, _| follow(route), false);
    // A text field has an undo of its own.
    let keys = window_event_listener(ev::keydown, move |event| {
        let is_in_field = document()
            .active_element()
            .is_some_and(|element| element.matches("input, textarea") == Ok(true));
        let key = event.key().to_lowercase();
        if (event.ctrl_key() || event.meta_key()) && !is_in_field && (key == "z" || key == "y") {
            event.prevent_default();
            let is_undo = key == "z" && !event.shift_key();
            workbench.step(if is_undo { Direction::Undo } else { Direction::Redo });
        }
    });
    on_cleanup(move || keys.remove());
    let show_in_text = move |selected: Owner| {
        let name = workbench
            .owners
            .get_untracked()
            .into_iter()
            .find(|(owner, _)| *owner == selected)
            .map(|(_, name)| format!("name = \"{name}\""));
        let line = workbench
            .text
            .get_untracked()
            .lines()
            .position(|line| line.contains(name.as_deref().unwrap_or_default()));
        request_animation_frame(move || {
            line.and_then(|line| reveal(line + 1));
        });
    };
    Effect::watch(
        move || workbench.selected.get(),
        move |&selected, _, _| show_in_text(selected),
        false,
    );
    let (inspector, station_count) =
        (inspector::show(workbench), Memo::new(move |_| workbench.station_names().len()));
    view! {
        <main class="workbench">
            {toolbar::show(workbench)}
            <p class="card notice" role="alert" hidden=move || workbench.projects.read().is_saved()>
                "This browser has not stored your work, so it will be gone when you close the tab. Save it to a file."
            </p>
            {fault(workbench.refusal)}
            <div class="halves">
                <div class="making">{inspector}{editor("Model text", workbench.text, workbench.problems, move |text| workbench.type_text(|project| project.model = text))}</div>
                <div class="showing" style=("--stations", move || station_count.get().to_string())>{project_tabs::show(workbench)}</div>
            </div>
        </main>
    }
    .into_any()
}
