//! A figure beside its goal.

#[derive(Clone, Copy)]
pub enum Goal {
    AtMost(f64),
    AtLeast(f64),
    None,
}

pub fn report(what: &str, value: f64, goal: Goal, detail: &str) {
    let (bound, met) = match goal {
        Goal::AtMost(most) => (format!("at most {most}"), value <= most),
        Goal::AtLeast(least) => (format!("at least {least}"), value >= least),
        Goal::None => return println!("{what:<50} {value:>7.2}  {:<21} {detail}", "no goal"),
    };
    println!("{what:<50} {value:>7.2}  {bound:<13} {:<7} {detail}", if met { "met" } else { "MISSED" });
}

pub fn report_ratio(what: &str, [first, second]: [f64; 2], goal: Goal) {
    report(what, first / second, goal, &format!("{first:.3} s / {second:.3} s"));
}

pub fn report_memory(what: &str, peak: Option<f64>, most: f64) {
    match peak {
        Some(peak) => report(what, peak, Goal::AtMost(most), "MiB"),
        None => println!("{what}: not measured on this system"),
    }
}
