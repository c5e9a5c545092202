//! What the network thought possible at each step along a line.

const MOST_CHOICES: usize = 6;

/// The number of one of the network's outputs.
pub(crate) type Code = u16;
pub(crate) type Lattice = Vec<Step>;

/// The likeliest outputs at one place.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Step {
    choices: [(Code, f32); MOST_CHOICES],
    count: u8,
}

impl Step {
    /// From a score for each output. Those more than `farthest` below the best are left out.
    #[inline(always)]
    pub(crate) fn from_scores(scores: &[f32], temperature: f32, farthest: f32) -> Self {
        let larger = |a: f32, b: f32| if a > b { a } else { b };
        let (eights, rest) = scores.as_chunks::<8>();
        let tops = eights.iter().fold([f32::MIN; 8], |tops, eight| {
            std::array::from_fn(|at| larger(tops[at], eight[at]))
        });
        let best = tops.iter().chain(rest).copied().fold(f32::MIN, larger);
        let mut step = Self::default();
        for (first, scores) in (0..).step_by(32).zip(scores.chunks(32)) {
            let bit = |(at, score): (usize, &f32)| u32::from(*score >= best - farthest) << at;
            let mut near = scores.iter().enumerate().map(bit).fold(0, |all, one| all | one);
            while near != 0 {
                let at = near.trailing_zeros() as usize;
                step.offer((first + at) as Code, (scores[at] - best) / temperature);
                near &= near - 1;
            }
        }
        if step.count == 1 {
            step.choices[0].1 = 1.0;
            return step;
        }
        let choices = &mut step.choices[..usize::from(step.count)];
        choices.iter_mut().for_each(|choice| choice.1 = choice.1.exp());
        let total: f32 = choices.iter().map(|choice| choice.1).sum();
        choices.iter_mut().for_each(|choice| choice.1 /= total);
        step
    }

    /// Outputs and their probabilities, the likeliest first.
    pub(crate) fn choices(&self) -> &[(Code, f32)] {
        &self.choices[..usize::from(self.count)]
    }

    pub(crate) fn odds(&self, code: Code) -> f32 {
        self.choices().iter().find(|choice| choice.0 == code).map_or(0.0, |choice| choice.1)
    }

    fn offer(&mut self, code: Code, value: f32) {
        let place = self.choices().iter().take_while(|choice| choice.1 >= value).count();
        if place < MOST_CHOICES {
            self.count = (self.count + 1).min(MOST_CHOICES as u8);
            for at in (place + 1..usize::from(self.count)).rev() {
                self.choices[at] = self.choices[at - 1];
            }
            self.choices[place] = (code, value);
        }
    }
}
