//! The models that are a line, or lines that meet in assembly, and that never run out of stock.

use queuelab_model::{Arrival, Model, Servers, Station};

pub(crate) struct Line<'a> {
    pub machines: &'a [Station],
    /// One for each machine but the last, and none before those that lead to it.
    pub buffers: Vec<Buffer>,
    pub last: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Buffer {
    pub from: usize,
    pub to: usize,
    pub places: u32,
}

impl<'a> Line<'a> {
    /// Of discrete parts.
    pub(crate) fn of(model: &'a Model) -> Result<Self, String> {
        if model.is_continuous {
            return Err("needs discrete parts".into());
        }
        Self::of_any_flow(model)
    }

    pub(crate) fn of_any_flow(model: &'a Model) -> Result<Self, String> {
        let machines = &model.stations[..];
        let is_tree =
            model.has_assembly() && machines.iter().all(|machine| machine.next.len() == 1);
        if model.arrival != Arrival::Saturated
            || machines.len() < 2
            || !(model.is_line() || is_tree)
        {
            return Err(
                "needs a line of two machines or more, of which the first is never starved".into(),
            );
        }
        if machines.iter().any(|machine| machine.servers != Servers::Count(1)) {
            return Err("needs single machines".into());
        }
        let next = |from: &usize| machines[*from].next[0].to;
        let buffer = |from| {
            next(&from).map(|to| Some(Buffer { from, to, places: machines[to].buffer_from(from)? }))
        };
        let mut buffers: Vec<Buffer> = (0..machines.len())
            .filter_map(buffer)
            .collect::<Option<_>>()
            .ok_or("needs limited buffers")?;
        buffers.sort_by_cached_key(|buffer| {
            std::cmp::Reverse(std::iter::successors(Some(buffer.from), next).count())
        });
        Ok(Self { machines, last: buffers[buffers.len() - 1].to, buffers })
    }

    /// For each machine, the indexes of the buffers that feed it.
    pub(crate) fn inputs(&self) -> Vec<Vec<usize>> {
        let mut inputs = vec![Vec::new(); self.machines.len()];
        self.buffers.iter().enumerate().for_each(|(index, buffer)| inputs[buffer.to].push(index));
        inputs
    }

    /// For each machine, the index of the buffer that it fills.
    pub(crate) fn outputs(&self) -> Vec<Option<usize>> {
        (0..self.machines.len())
            .map(|machine| self.buffers.iter().position(|buffer| buffer.from == machine))
            .collect()
    }
}
