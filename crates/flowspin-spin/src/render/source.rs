//! The files of a model, and the templates that they come from.

use tera::{Context, Tera};

use super::variant::Question;

pub const MODEL_FILE: &str = "model.pml";

/// The files of one model.
#[derive(Clone, Debug)]
pub struct Source {
    /// The name and the text of each.
    pub files: Vec<(String, String)>,
    /// Marks the model's trails.
    pub fingerprint: u32,
    /// Enough bytes for a state, by our estimate.
    pub vector_size: usize,
}

#[derive(Clone, Copy)]
struct Template {
    name: &'static str,
    text: &'static str,
}

macro_rules! template {
    ($name:literal) => {
        Template { name: $name, text: include_str!(concat!("../../templates/", $name)) }
    };
}

/// The headers of every timed model, in the order of inclusion. Each uses only those before it.
const TIMED_HEADERS: &[Template] = &[
    template!("fs_pan.h"),
    template!("fs_floor.h"),
    template!("fs_calendars.h"),
    template!("fs_setups.h"),
    template!("fs_timing.h"),
    template!("fs_costs.h"),
    template!("fs_workers.h"),
    template!("fs_settings.h"),
    template!("fs_incumbent.h"),
    template!("fs_record.h"),
    template!("fs_waiting.h"),
    template!("fs_events.h"),
    template!("fs_item_bounds.h"),
    template!("fs_machines.h"),
    template!("fs_day_bounds.h"),
    template!("fs_group_bounds.h"),
    template!("fs_carrier_bounds.h"),
    template!("fs_tardiness_bounds.h"),
    template!("fs_bounds.h"),
];
const EXACT_HEADERS: &[Template] = &[
    template!("fs_deadlock.h"),
    template!("fs_dominance.h"),
    template!("fs_visited.h"),
    template!("fs_neighbourhood.h"),
    template!("fs_guide.h"),
    template!("fs_offer.h"),
    template!("fs_branching.h"),
    template!("fs_exact.h"),
];
const PLAIN_HEADERS: &[Template] = &[template!("fs_plain.h")];
const UNTIMED_HEADERS: &[Template] = &[template!("fs_pan.h"), template!("fs_untimed.h")];

/// Other templates include these, which give no files of their own.
const PARTS: &[Template] = &[template!("fs_common.h"), template!("fs_state.h.tera"), template!("fs_day.h.tera")];

/// The templates of one kind of model.
pub struct Templates {
    promela: Template,
    /// Headers that are filled in from the plant.
    tables: Vec<Template>,
    /// Headers that are the same for every plant.
    headers: Vec<Template>,
}

impl Templates {
    pub fn timed(plain: bool) -> Templates {
        Templates {
            promela: template!("model.pml.tera"),
            tables: vec![template!("fs_rules.h.tera"), template!("fs_tables.h.tera")],
            headers: [TIMED_HEADERS, if plain { PLAIN_HEADERS } else { EXACT_HEADERS }].concat(),
        }
    }

    pub fn untimed(question: Question) -> Templates {
        let last = match question {
            Question::Jam => template!("fs_jam.h"),
            Question::WayOut => template!("fs_way_out.h"),
        };
        Templates {
            promela: template!("jam.pml.tera"),
            tables: vec![template!("fs_routes.h.tera")],
            headers: [UNTIMED_HEADERS, &[last]].concat(),
        }
    }

    pub fn header_texts<'a>(&self) -> impl Iterator<Item = &'a str> {
        self.headers.iter().map(|header| header.text)
    }

    /// The name and the text of each file.
    pub fn fill(&self, mut context: Context) -> Vec<(String, String)> {
        let mut tera = Tera::new();
        let templates = PARTS.iter().chain(&self.tables).chain([&self.promela]);
        tera.add_raw_templates(templates.map(|template| (template.name, template.text)))
            .expect("the built-in templates parse");
        context.insert("headers", &self.headers.iter().map(|header| header.name).collect::<Vec<_>>());
        let render = |template: &Template| tera.render(template.name, &context).expect("the built-in templates render");

        let mut files = vec![(MODEL_FILE.into(), render(&self.promela))];
        files.extend(self.tables.iter().map(|table| (table.name.trim_end_matches(".tera").into(), render(table))));
        files.extend(self.headers.iter().map(|header| (header.name.into(), header.text.into())));
        files
    }
}
