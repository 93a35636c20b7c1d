//! A card for each experiment, with its form and its finding.

use leptos::prelude::*;
use queuelab_web_ui::controls::fault;

use super::{
    design, least, scenarios,
    setup::{Experiments, Medium},
    sweep,
};
use crate::tasks::{Update, Work};

type Finding = fn(Experiments, Medium) -> AnyView;

impl Experiments {
    pub(crate) fn show(self) -> AnyView {
        let workbench = self.workbench;
        let forms =
            [scenarios::form(self), sweep::form(self), least::form(self), design::form(self)];
        view! {
            <div class="fields wide">{self.measure_menu("Measure", None, self.measure.into(), move |path| workbench.change(|project| project.measure = path))}</div>
            {self.cards(forms.map(Some))}
        }
        .into_any()
    }

    /// Those that have been set up, without their forms.
    pub(crate) fn findings(self) -> AnyView {
        self.cards(Default::default())
    }

    fn cards(self, forms: [Option<AnyView>; 4]) -> AnyView {
        let findings: [(_, _, Finding); 4] = [
            ("Compare scenarios", self.comparison, scenarios::finding),
            ("Sweep", self.sweep, sweep::finding),
            ("Find the least", self.search, least::finding),
            ("Does it pay?", self.design, design::finding),
        ];
        let card = |((title, work, finding), form): (
            (&'static str, Work, Finding),
            Option<AnyView>,
        )| {
            let failure = Memo::new(move |_| match &*work.update.read() {
                Some(Update::Failed(reason)) => Some(self.explain(reason)),
                _ => None,
            });
            let (has_finding, has_form) = (
                Memo::new(move |_| work.update.read().is_some() && failure.read().is_none()),
                form.is_some(),
            );
            view! {
                <section class="card experiment" aria-label=title aria-busy=move || (!work.is_done.get()).to_string() hidden=move || !has_form && work.update.read().is_none()>
                    <div class="heading"><h2>{title}</h2><small hidden=work.is_done>"Working…"</small></div>
                    {form}
                    {fault(failure)}
                    {move || has_finding.get().then(|| untrack(|| finding(self, if has_form { Medium::Screen } else { Medium::Paper })))}
                </section>
            }
        };
        findings.into_iter().zip(forms).map(card).collect_view().into_any()
    }
}
