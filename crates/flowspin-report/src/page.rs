//! Fills the templates. Every value is escaped unless a template marks it safe.

use serde::Serialize;
use tera::{Context, Tera};

pub fn render(template: &str, values: &impl Serialize) -> String {
    let mut tera = Tera::new();
    tera.add_raw_template("page.html", template).expect("the built-in templates parse");
    let mut context = Context::from_serialize(values).expect("a report's values are a map");
    context.insert("style", include_str!("../templates/style.css"));
    tera.render("page.html", &context).expect("the built-in templates render")
}

/// JSON that cannot end the script element it stands in.
pub fn embedded(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("a report's data serialises").replace('<', "\\u003c")
}

/// A share from 0 to 1 as a percentage. Only a share of exactly 0 is shown as 0.
pub fn percent(share: f64) -> String {
    if share > 0.0 && share < 0.0005 { "<0.1%".into() } else { format!("{:.1}%", 100.0 * share).replace(".0%", "%") }
}

pub fn share(part: flowspin_model::Time, whole: flowspin_model::Time) -> f64 {
    if whole > flowspin_model::Time::ZERO { part.to_f64() / whole.to_f64() } else { 0.0 }
}
