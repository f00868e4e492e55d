//! Boiling rounds down to one figure each, and printing them as Markdown.

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn mean(values: Vec<f64>) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn least(values: Vec<f64>) -> f64 {
    values.into_iter().fold(f64::INFINITY, f64::min)
}

pub fn most(values: Vec<f64>) -> f64 {
    values.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    mean(values.iter().map(|value| value.ln()).collect()).exp()
}

pub fn print_heading(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

pub fn print_row(name: &str, values: &[f64]) {
    let cells: String = values.iter().map(|value| format!(" {value:.1} |")).collect();
    println!("| {name} |{cells}");
}
