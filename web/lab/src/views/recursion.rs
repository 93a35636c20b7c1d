//! Lindley's recursion for the latest jobs, as a table.

use leptos::prelude::*;
use queuelab_floor::lindley::{self, Row};
use queuelab_model::Servers;

use super::results::station_in_view;
use crate::{live_lab::LiveLab, size::measure, table::rows_that_fit};

pub(super) fn show(lab: LiveLab) -> AnyView {
    let (playback, node) = (lab.playback, NodeRef::new());
    let station = move || station_in_view(&lab.scene.read());
    let size = measure(node);
    let is_single = Memo::new(move |_| {
        lab.scene.read().model().stations[station()].servers == Servers::Count(1)
    });
    let rows = move || {
        let (path, now) = (playback.path.read(), playback.last_event.get());
        let rows = lindley::latest_rows(&path, station(), now, rows_that_fit(size.get()));
        rows.into_iter().map(row).collect_view()
    };
    let job = lab.words().job;
    view! {
        <div class="recursion" node_ref=node>
            <p class="remark" hidden=is_single>"Lindley’s recursion is for a single machine."</p>
            <table hidden=move || !is_single.get()>
                <thead>
                    <tr>
                        <th scope="col">{job}</th>
                        <th scope="col"><span class="wide">"last wait "</span>"W"</th>
                        <th scope="col"><span class="wide">"last work "</span>"B"</th>
                        <th scope="col"><span class="wide">"gap "</span>"A"</th>
                        <th scope="col">"W + B − A"</th>
                        <th scope="col">"its wait"</th>
                        <th scope="col" class="aside"><span class="unseen">"meaning"</span></th>
                    </tr>
                </thead>
                <tbody>{rows}</tbody>
            </table>
        </div>
    }
    .into_any()
}

fn row(Row { job, terms, wait, meaning }: Row) -> impl IntoView {
    view! {
        <tr>
            <th scope="row">{job}</th>
            {terms.map(|term| view! { <td>{term}</td> })}
            <td class="result">{wait}</td>
            <td class="aside">{meaning}</td>
        </tr>
    }
}
