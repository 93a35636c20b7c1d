//! A log beside a model of its shop: where they differ, and what the model may lack.

use queuelab_data::{Unit, counted};
use queuelab_model::{Answer, Estimate, Measure, Measures, Model, Station, digits::significant};
use serde::Serialize;

use crate::{Observed, observed::ObservedStation};

/// A smaller relative difference does not matter, however sure it is.
const LEAST_DIFFERENCE: f64 = 0.1;
const LEAST_DIFFERENCE_IN_LOAD: f64 = 0.05;
/// Of the waiting time, with a free machine.
const TELLING_IDLE_SHARE: f64 = 0.25;

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LogComparison {
    pub figures: Vec<ComparedFigure>,
    /// Sentences. The first is about the whole shop.
    pub findings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ComparedFigure {
    /// A product or a station. Empty for the whole shop.
    pub of: String,
    pub measure: Measure,
    pub log: Estimate,
    pub model: Option<f64>,
    /// By more than the log's own chance, and by enough to matter.
    pub differs: bool,
}

impl ComparedFigure {
    /// `chance` is the half-width of the log's value, as a share of it.
    fn new(of: &str, measure: Measure, log: Estimate, chance: f64, model: Option<f64>) -> Self {
        let least = match measure {
            Measure::Utilization | Measure::Throughput => LEAST_DIFFERENCE_IN_LOAD,
            _ => LEAST_DIFFERENCE,
        };
        let differs =
            model.is_some_and(|model| (model - log.value).abs() > chance.max(least) * log.value);
        Self { of: of.into(), measure, log, model, differs }
    }

    pub fn label(&self) -> String {
        let measure = match self.measure {
            Measure::Throughput => "throughput",
            Measure::Wip => "WIP",
            Measure::Utilization => "load",
            _ => "flow time",
        };
        if self.of.is_empty() { measure.into() } else { format!("{}: {measure}", self.of) }
    }

    /// Of the model against the log.
    pub fn difference(&self) -> String {
        let error =
            self.model.and_then(|model| queuelab_study::relative_error(model, self.log.value));
        error.map_or("–".into(), |error| {
            format!("{:+.0}%", (100.0 * error).round() + 0.0).replace('-', "−")
        })
    }
}

fn chance(estimate: Option<Estimate>) -> f64 {
    estimate.and_then(|own| Some(own.half_width? / own.value)).unwrap_or(0.0)
}

impl Observed {
    /// `answer` is a simulation of the model, whose times are in `unit`.
    pub fn compare(&self, model: &Model, answer: &Answer, unit: Unit) -> LogComparison {
        let factor = self.unit.seconds() / unit.seconds();
        let converted = |time: Estimate| Estimate {
            value: factor * time.value,
            half_width: time.half_width.map(|own| factor * own),
        };
        let value = |measures: Option<&Measures>, measure| {
            measures?.value(measure).filter(|_| answer.has_long_run())
        };
        // What the log cannot show is taken out of the model too.
        let unseen = |own: &ObservedStation, measure| {
            own.unseen_waits * value(answer.stations.get(&own.name), measure).unwrap_or(0.0)
        };
        let unseen_wip: f64 = self.stations.iter().map(|own| unseen(own, Measure::Queue)).sum();
        let system = |measure| value(Some(&answer.system), measure);
        let unseen_time = unseen_wip / system(Measure::Throughput).unwrap_or(1.0);

        let mut figures = Vec::new();
        let count_chance = 2.0 / (self.jobs as f64).sqrt();
        let mut add =
            |of: &str, measure, log: Option<Estimate>, chance: f64, model: Option<f64>| {
                figures.extend(log.map(|log| ComparedFigure::new(of, measure, log, chance, model)));
            };
        let whole_chance = chance(self.flow_time);
        add(
            "",
            Measure::FlowTime,
            self.flow_time.map(converted),
            whole_chance,
            system(Measure::FlowTime).map(|time| time - unseen_time),
        );
        add(
            "",
            Measure::Wip,
            Some(self.wip.into()),
            whole_chance,
            system(Measure::Wip).map(|wip| wip - unseen_wip),
        );
        add(
            "",
            Measure::Throughput,
            Some((self.throughput / factor).into()),
            count_chance,
            system(Measure::Throughput),
        );
        for (name, time) in &self.products {
            let of_model =
                value(answer.classes.get(name), Measure::FlowTime).map(|time| time - unseen_time);
            add(name, Measure::FlowTime, Some(converted(*time)), chance(Some(*time)), of_model);
        }
        for own in &self.stations {
            let of_model = |measure| value(answer.stations.get(&own.name), measure);
            // A log cannot tell a repair from work, nor a machine off duty from an idle one.
            let station = model.stations.iter().find(|station| station.name == own.name);
            let load = of_model(Measure::Utilization).map(|working| {
                (working + of_model(Measure::Down).unwrap_or(0.0))
                    * station.map_or(1.0, share_on_duty)
            });
            add(&own.name, Measure::Utilization, Some(own.utilization.into()), count_chance, load);
            let wip = of_model(Measure::Wip).map(|wip| wip - unseen(own, Measure::Queue));
            add(&own.name, Measure::Wip, Some(own.wip.into()), chance(own.flow_time), wip);
            let time = of_model(Measure::FlowTime).map(|time| time - unseen(own, Measure::Wait));
            add(
                &own.name,
                Measure::FlowTime,
                own.flow_time.map(converted),
                chance(own.flow_time),
                time,
            );
        }
        let findings = self.findings(model, answer, &figures, factor);
        LogComparison { figures, findings }
    }

    fn findings(
        &self,
        model: &Model,
        answer: &Answer,
        figures: &[ComparedFigure],
        factor: f64,
    ) -> Vec<String> {
        let flow_time =
            |of: &str| figures.iter().find(|own| own.of == of && own.measure == Measure::FlowTime);
        let mut findings = vec![match flow_time("").and_then(|own| Some((own, own.model?))) {
            None => {
                let cause = answer.warnings.first().map_or("", |warning| &warning.message);
                format!("The model has no long run to compare. {cause}").trim_end().into()
            }
            Some((own, _)) if !own.differs => "The model’s flow time agrees with the log, as far as a log of this length can tell.".into(),
            Some((own, time)) => format!(
                "The model’s flow time is too {}: {} against {} in the log.",
                if time < own.log.value { "short" } else { "long" },
                significant(time, 3),
                significant(own.log.value, 3)
            ),
        }];
        for own in &self.stations {
            match model.stations.iter().find(|station| station.name == own.name) {
                Some(station) => {
                    findings.extend(station_findings(own, station, flow_time(&own.name), factor))
                }
                None => findings.push(format!("The model has no station “{}”.", own.name)),
            }
        }
        for own in self.stations.iter().filter(|own| own.mixes_products && model.classes.len() > 1)
        {
            findings.push(format!("In the log, “{}” takes different products together. In a model, a batch holds one class only, so jobs wait longer. To let them mix, give the model one class.", own.name));
        }
        if let Some((early, late)) = self.arrival_rates.filter(|_| model.profiles().is_empty()) {
            let [early, late] = [early, late].map(|rate| significant(rate / factor, 3));
            findings.push(format!("The arrival rate is {early} in the first third of the log, and {late} in the last. The model has one steady rate."));
        }
        if self.stations.iter().any(|own| own.unseen_waits > 0.0) {
            findings.push("The log does not show the wait before a job’s first operation, so the model’s figures here leave it out too.".into());
        }
        findings
    }
}

fn share_on_duty(station: &Station) -> f64 {
    let most = station.most_servers().count().filter(|_| station.shifts.is_some());
    most.map_or(1.0, |most| station.mean_duty() / f64::from(most))
}

fn station_findings(
    own: &ObservedStation,
    station: &Station,
    flow_time: Option<&ComparedFigure>,
    factor: f64,
) -> Vec<String> {
    let name = &own.name;
    let mut findings = Vec::new();
    let lacks_shifts = !own.short_hours.is_empty() && station.shifts.is_none();
    if lacks_shifts {
        let stretches = own.short_hours.chunk_by(|a, b| a + 1 == *b);
        let hours: Vec<String> = stretches
            .map(|hours| format!("from {}:00 to {}:00", hours[0], hours[hours.len() - 1] + 1))
            .collect();
        findings.push(format!("At “{name}”, some machine never worked {}, although jobs waited. The model may lack shifts.", hours.join(" and ")));
    }
    if let Some(long) = own.very_long.filter(|_| station.breakdowns.is_none()) {
        let [mttf, mttr, mean] = [long.work_between, long.excess, long.usual_mean]
            .map(|time| significant(factor * time, 3));
        findings.push(format!(
            "At “{name}”, {} took far longer than the others. They may be breakdowns, with a time to failure of {mttf}, a time to repair of {mttr} and a repair scv of {}. Without them, the time has a mean of {mean} and an scv of {}.",
            counted(long.count, "operation"),
            significant(long.excess_scv, 2),
            significant(long.usual_scv, 2)
        ));
    }
    let Some(figure) = flow_time.filter(|figure| figure.differs && !lacks_shifts) else {
        return findings;
    };
    if own.mixes_products && figure.model > Some(figure.log.value) {
        return findings;
    }
    findings.push(if figure.model > Some(figure.log.value) {
        format!("At “{name}”, jobs stay longer in the model. The shop may feed it more evenly, limit its WIP, or have a machine that the log never shows in use.")
    } else if own.idle_share > TELLING_IDLE_SHARE {
        format!(
            "At “{name}”, jobs stay longer in the log. For {:.0}% of the time in which jobs waited, a machine was not working. The model may lack transport, setups, operators, lots, breakdowns or a limited buffer.",
            100.0 * own.idle_share
        )
    } else {
        format!("At “{name}”, jobs stay longer in the log. They may come in bunches or at busy hours, or its work may vary more than one fit can say.")
    });
    findings
}
