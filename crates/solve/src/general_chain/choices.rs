//! Lists every way in which a series of random choices can fall.
//!
//! The rules are written as if they made each choice at random. They are run again and again, each time with the
//! next combination of choices.

#[derive(Default)]
pub(super) struct Choices {
    path: Vec<Choice>,
    /// How many of the path this run has made.
    made: usize,
    chance: f64,
}

struct Choice {
    taken: usize,
    options: usize,
}

impl Choices {
    pub(super) fn begin_run(&mut self) {
        self.made = 0;
        self.chance = 1.0;
    }

    /// Of the choices of this run.
    pub(super) fn chance(&self) -> f64 {
        self.chance
    }

    /// One of the options, each of which comes with its chance. `None` if none is possible.
    pub(super) fn choose<T>(
        &mut self,
        options: impl Iterator<Item = (T, f64)> + Clone,
    ) -> Option<T> {
        let mut possible = options.filter(|(_, chance)| *chance > 0.0);
        let count = possible.clone().count();
        if count <= 1 {
            return possible.next().map(|(option, _)| option);
        }
        if self.made == self.path.len() {
            self.path.push(Choice { taken: 0, options: count });
        }
        let (option, chance) = possible.nth(self.path[self.made].taken)?;
        self.made += 1;
        self.chance *= chance;
        Some(option)
    }

    /// Moves on to the next combination, and says whether there is one.
    pub(super) fn advance(&mut self) -> bool {
        while let Some(last) = self.path.last_mut() {
            last.taken += 1;
            if last.taken < last.options {
                return true;
            }
            self.path.pop();
        }
        false
    }
}
