//! The long run of a finite Markov chain, and the budget that keeps exact methods quick.

/// A chain whose transitions reach only so far below and above each state.
pub(crate) struct Chain {
    states: usize,
    below: usize,
    above: usize,
    band: Vec<f64>,
}

impl Chain {
    pub(crate) fn new(states: usize, below: usize, above: usize) -> Self {
        Self { states, below, above, band: vec![0.0; states * (below + above + 1)] }
    }

    pub(crate) fn add(&mut self, from: usize, to: usize, probability: f64) {
        let cell = self.cell(from, to);
        self.band[cell] += probability;
    }

    fn cell(&self, from: usize, to: usize) -> usize {
        from * (self.below + self.above) + to + self.below
    }

    /// By the state reduction of Grassmann, Taksar and Heyman, which never subtracts and so keeps
    /// the digits of tiny probabilities. Every state must lead to state 0.
    pub(crate) fn stationary(mut self) -> Vec<f64> {
        for state in (1..self.states).rev() {
            let lowest = state.saturating_sub(self.below);
            let down = self.band[self.cell(state, lowest)..self.cell(state, state)].to_vec();
            // Under a crushing load the way down underflows.
            let leaving = down.iter().sum::<f64>().max(1e-150);
            for from in state.saturating_sub(self.above)..state {
                let first = self.cell(from, lowest);
                let into = self.cell(from, state);
                self.band[into] /= leaving;
                let through = self.band[into];
                if through > 0.0 {
                    let row = self.band[first..into].iter_mut().zip(&down);
                    row.for_each(|(entry, onward)| *entry += through * onward);
                }
            }
        }
        let mut weights = vec![0.0; self.states];
        weights[0] = 1.0;
        let mut first_nonzero = 0;
        for state in 1..self.states {
            let sources = state.saturating_sub(self.above)..state;
            let weight: f64 =
                sources.map(|from| weights[from] * self.band[self.cell(from, state)]).sum();
            weights[state] = weight;
            if weight > 1e100 {
                weights[first_nonzero..=state].iter_mut().for_each(|other| *other /= weight);
                first_nonzero += weights[first_nonzero..].iter().take_while(|&&w| w == 0.0).count();
            }
        }
        normalized(weights)
    }
}

pub(crate) fn normalized(mut weights: Vec<f64>) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    weights
}

/// Counts arithmetic steps instead of seconds, so that a method declines alike on every machine.
pub(crate) struct Budget {
    left: f64,
}

impl Default for Budget {
    fn default() -> Self {
        Self { left: 2e8 }
    }
}

impl Budget {
    /// Some milliseconds.
    pub(crate) const QUICK: Self = Self { left: 6e6 };
    /// What one stored number is charged, which caps a table at 160 MB.
    pub(crate) const STORED: f64 = 10.0;

    pub(crate) fn of(steps: f64) -> Self {
        Self { left: steps }
    }

    pub(crate) fn spend(&mut self, steps: f64) -> Result<(), String> {
        self.left -= steps;
        if self.is_spent() {
            return Err("would pass its budget of 200 million steps".into());
        }
        Ok(())
    }

    pub(crate) fn left(&self) -> f64 {
        self.left
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.left < 0.0
    }
}
