//! What a search has found, in sentences.

use queuelab_model::{
    Estimate,
    digits::{grouped, interval},
};

use super::{Design, DesignResult, Evidence};

fn text(estimate: Estimate) -> String {
    match interval(estimate, 4) {
        (value, Some(half_width)) => format!("{value} ± {half_width}"),
        (value, None) => value,
    }
}

impl Design {
    /// For the last column of a table.
    pub fn remark(&self, is_best: bool) -> &'static str {
        match (self.meets_target, self.is_close_to_target) {
            _ if self.cost.is_none() => "no long run",
            (false, true) => "just misses the target",
            (false, false) => "misses the target",
            (true, true) => "just meets the target",
            _ if is_best => "cheapest",
            _ if self.is_as_cheap_as_best() => "too close to tell",
            _ if self.extra_cost.is_some_and(|extra| extra.value < 0.0) => "cheaper",
            _ => "more expensive",
        }
    }
}

impl DesignResult {
    /// `describe` names a design by its values, and `per` is the unit of time with its article.
    pub fn verdict(&self, describe: &dyn Fn(&[f64]) -> String, per: &str) -> Vec<String> {
        let Some((best, cost)) = self
            .designs
            .first()
            .filter(|best| best.meets_target)
            .and_then(|best| Some((best, best.cost?)))
        else {
            let cause = if self.designs.is_empty() {
                "can keep up with the work"
            } else {
                "meets the target"
            };
            return vec![format!(
                "No design in these ranges {cause}. Try wider ranges, or vary other counts."
            )];
        };
        let mut sentences = vec![format!(
            "The cheapest design has {}. It costs {} {per}.",
            describe(&best.values),
            text(cost)
        )];
        sentences.extend(self.present.as_ref().map(|present| match present.extra_cost {
            _ if present.values == best.values => {
                "That is the shop as it is, so no change pays.".into()
            }
            None => "The shop as it is cannot keep up with its work.".into(),
            Some(_) if present.is_as_cheap_as_best() => {
                "The simulation cannot tell its cost from that of the shop as it is.".into()
            }
            Some(extra) if extra.value > 0.0 => {
                format!("The change pays: it saves {} {per}.", text(extra))
            }
            Some(extra) if present.meets_target => format!(
                "The shop as it is lies outside these ranges, and costs {} {per} less.",
                text(Estimate { value: -extra.value, ..extra })
            ),
            Some(extra) => format!(
                "The shop as it is misses the target. To meet it costs {} {per} more.",
                text(Estimate { value: -extra.value, ..extra })
            ),
        }));
        if self.adds_something_free {
            sentences.push("But it adds machines, operators or buffer places that have no cost here. Give them one, or they will always seem to pay.".into());
        }
        let ties = self.designs[1..]
            .iter()
            .filter(|own| own.meets_target && own.is_as_cheap_as_best())
            .count();
        if ties > 0 {
            let others = if ties == 1 {
                "The next design is".into()
            } else {
                format!("The next {ties} designs are")
            };
            sentences.push(format!("{others} too close in cost to tell apart from it."));
        }
        if best.is_close_to_target {
            sentences
                .push("It meets the target so narrowly that the simulation cannot be sure.".into());
        }
        if self.designs.iter().any(|own| !own.meets_target && own.is_close_to_target) {
            sentences.push("A cheaper design misses the target so narrowly that the simulation cannot be sure.".into());
        }
        if self.is_cut_short {
            sentences.push("More designs came close than could be simulated. Search again with shorter ranges around this one.".into());
        }
        sentences
    }

    /// How the designs were tried.
    pub fn method(&self) -> String {
        let [total, ruled_out, simulated] =
            [self.total, self.ruled_out, self.simulated].map(|count| grouped(count as u64));
        let is_exact = self.designs.iter().all(|design| design.evidence == Evidence::Exact);
        let best = if is_exact {
            "The figures here are exact.".into()
        } else {
            format!(
                "The best {simulated} were then simulated on the same jobs, and ± gives a 95% interval."
            )
        };
        format!(
            "Designs: {total}. Overloaded, impossible or too expensive in any case: {ruled_out}. Formulas screened the others, or a short run where no formula applies. {best}"
        )
    }
}
