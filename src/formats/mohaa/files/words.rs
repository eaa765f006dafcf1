//! A shader's text as the game takes it: word by word, where only arguments stop at the end of a line.

use glam::Vec3;

use super::lines::Line;

pub struct Words<'a> {
    lines: std::slice::Iter<'a, Line>,
    line: &'a [String],
}

impl<'a> Words<'a> {
    pub fn new(lines: &'a [Line]) -> Self {
        Self { lines: lines.iter(), line: &[] }
    }

    /// The next word on any line, in lower case.
    pub fn keyword(&mut self) -> Option<String> {
        while self.line.is_empty() {
            self.line = self.lines.next()?;
        }
        Some(self.choice())
    }

    /// The next word on this line. Quake III's parentheses around numbers are passed over.
    pub fn argument(&mut self) -> Option<&'a str> {
        std::iter::from_fn(|| self.line.split_off_first().map(String::as_str)).find(|word| !matches!(*word, "(" | ")"))
    }

    /// An argument in lower case; empty at the end of the line.
    pub fn choice(&mut self) -> String {
        self.argument().unwrap_or_default().to_ascii_lowercase()
    }

    pub fn number_or(&mut self, default: f32) -> f32 {
        self.argument().map_or(default, |word| {
            word.trim_matches(['(', ')', ',', 'f'])
                .parse()
                .ok()
                .filter(|number: &f32| number.is_finite())
                .unwrap_or(0.0)
        })
    }

    pub fn numbers<const N: usize>(&mut self) -> [f32; N] {
        std::array::from_fn(|_| self.number_or(0.0))
    }

    pub fn vector(&mut self) -> Vec3 {
        self.numbers().into()
    }

    /// A wave's mean, or its one value if it stands still.
    pub fn wave(&mut self) -> f32 {
        let (form, [base, amplitude, phase, frequency]) = (self.choice(), self.numbers());
        let phase = phase.rem_euclid(1.0);
        let share = match form.as_str() {
            "sawtooth" | "inversesawtooth" if frequency != 0.0 => 0.5,
            _ if frequency != 0.0 => 0.0,
            "sawtooth" => phase,
            "inversesawtooth" => 1.0 - phase,
            "square" => (0.499 - phase).signum(),
            "triangle" => 1.0 - 4.0 * ((phase + 0.25).fract() - 0.5).abs(),
            _ => (phase * std::f32::consts::TAU).sin(),
        };
        base + amplitude * share
    }

    pub fn skip_line(&mut self) {
        self.line = &[];
    }
}
