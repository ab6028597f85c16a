//! What one cell of a header says: the fields that it could be, and its unit.

use super::field::{Field, Kind};
use super::words::{self, Fit, has, is};

#[derive(Clone, Debug, Default)]
pub struct Heading {
    /// All its words, with `per` for a slash.
    words: Vec<String>,
    /// Its words run together, with less and less beside the point: brackets, fillers, units.
    phrases: Vec<String>,
    /// The same, without a word such as `name`.
    label: String,
    /// Its unit of time, in seconds.
    pub unit: Option<i64>,
}

fn outside_brackets(text: &str) -> String {
    let mut depth = 0;
    let is_outside = |c: &char| {
        depth += i32::from("([（【".contains(*c)) - i32::from(")]）】".contains(*c));
        depth <= 0
    };
    text.chars().filter(is_outside).collect()
}

impl Heading {
    pub fn new(text: &str) -> Heading {
        let all = words::split(&text.replace(['/', '／'], " per "));
        let plain = words::split(&outside_brackets(text));
        let without =
            |drop: &dyn Fn(&str) -> bool| plain.iter().filter(|word| !drop(word)).cloned().collect::<String>();
        // `OF` is a French order, so it is a filler only beside other words.
        let phrases = vec![
            all.concat(),
            plain.concat(),
            without(&|word| word != "of" && is("filler", word)),
            without(&|word| is("filler", word)),
            without(&|word| words::unit(word).is_some()),
            without(&|word| is("filler", word) || words::unit(word).is_some()),
        ];
        let label = without(&|word| is("filler", word) || is("name", word));
        // A lone `d` is French for `of` unless it comes last, and `std` is English for `standard` if it comes first.
        let is_unit = |&(index, word): &(usize, &String)| match word.as_str() {
            "d" | "s" => index + 1 == all.len() || all.get(index + 1).is_some_and(|next| is("per", next)),
            "std" => index > 0,
            _ => true,
        };
        let unit = all.iter().enumerate().filter(is_unit).filter_map(|(_, word)| words::unit(word)).next_back();
        Heading { words: all, phrases, label, unit }
    }

    pub fn has(&self, section: &str) -> bool {
        has(section, &self.words)
    }

    fn listed(&self, section: &str) -> Option<Fit> {
        let whole = self.phrases.iter().find_map(|phrase| words::fit(section, phrase));
        whole.or_else(|| is(section, &self.label).then_some(Fit::Label))
    }

    fn partly(&self, section: &str) -> Option<Fit> {
        (self.has(section) && !self.has("~other")).then_some(Fit::Partial)
    }

    /// The words before and after `per`.
    fn sides(&self) -> Option<(&[String], &[String])> {
        let at = self.words.iter().rposition(|word| is("per", word))?;
        Some((&self.words[..at], &self.words[at + 1..]))
    }

    /// Whether it is a time for each of something in a section.
    fn is_time_per(&self, section: &str) -> bool {
        let is_time = |words: &[String]| {
            has("time", words)
                || has("work", words)
                || has("each", words)
                || words.iter().any(|word| words::unit(word).is_some())
        };
        let is_so_many = |words: &[String]| section == "piece" && words.iter().any(|word| word.parse::<u32>().is_ok());
        self.sides().is_some_and(|(before, after)| {
            (has(section, after) || is_so_many(after)) && (is_time(before) || is_time(after))
        })
    }

    fn is_rate(&self) -> bool {
        let per_time = |words: &[String]| words.iter().any(|word| words::unit(word).is_some() || is("no-unit", word));
        let counts = |words: &[String]| has("piece", words) || has("rate", words);
        self.sides().is_some_and(|(before, after)| {
            per_time(after) && !has("piece", after) && (counts(before) || has("rate", after))
        })
    }

    /// For `hours per 100`: 100.
    pub fn pieces(&self) -> f64 {
        let number = self.sides().and_then(|(_, after)| after.iter().find_map(|word| word.parse::<u32>().ok()));
        number.filter(|&number| number > 0).map_or(1.0, f64::from)
    }

    /// Whether it says what its time is for: a piece or a lot.
    pub fn is_explicit(&self) -> bool {
        self.is_time_per("piece")
            || self.is_time_per("batch")
            || self.listed("each").is_some()
            || self.words == ["time"]
    }

    /// Whether it is a unit and no more, as in `Minutes`.
    fn is_bare_unit(&self) -> bool {
        self.unit.is_some() && self.phrases.last().is_some_and(String::is_empty)
    }

    fn work_fit(&self, field: Field) -> Option<Fit> {
        let usual = |holds: bool| holds.then_some(Fit::Usual);
        let is_setup = self.has("~setup");
        match field {
            _ if self.has("~other") => None,
            Field::Setup => usual(is_setup && self.listed("family").is_none()),
            _ if is_setup => None,
            Field::Rate => usual(self.is_rate()).or(self.listed("rate").filter(|_| !self.is_time_per("piece"))),
            _ if self.is_rate() => None,
            Field::Each if self.is_time_per("batch") => None,
            Field::Each => {
                usual(self.is_time_per("piece")).or(self.listed("each")).or(self.listed("work").and(Some(Fit::Weak)))
            }
            _ if self.is_time_per("piece") => None,
            _ => usual(self.is_time_per("batch")).or(self.listed("time")).or(self.is_bare_unit().then_some(Fit::Weak)),
        }
    }

    fn quantity_fit(&self, field: Field) -> Option<Fit> {
        let is_quantity = self.has("~quantity") && !self.has("~other") && self.listed("base").is_none();
        if field == Field::Made {
            return (is_quantity && self.has("~made")).then_some(Fit::Usual);
        }
        let is_left = is_quantity && self.has("~remaining");
        let partial = (is_quantity && !self.has("~made") && self.sides().is_none()).then_some(Fit::Partial);
        is_left.then_some(Fit::Preferred).or(self.listed("quantity")).or(partial)
    }

    /// For `from` and `to`. Of a header with words for both, the last counts.
    fn end_fit(&self, section: &str, other: &str) -> Option<Fit> {
        let last = |section: &str| self.words.iter().rposition(|word| is(section, word));
        let is_short = self.words.first().is_some_and(|word| is(&section[1..], word));
        (last(section) > last(other)).then_some(Fit::Usual).or((is_short && last(other).is_none()).then_some(Fit::Weak))
    }

    pub fn fit(&self, kind: Kind, field: Field) -> Option<Fit> {
        let name = field.to_string();
        let bare_name = || self.label.is_empty().then_some(Fit::Label).filter(|_| self.has("name"));
        match field {
            Field::Weight if self.has("mass") => None,
            _ if self.phrases[0] == name && field != Field::Made => Some(Fit::Exact),
            // The release took these three as one.
            Field::Quantity if ["count", "qty"].contains(&self.phrases[0].as_str()) => Some(Fit::Exact),
            Field::Quantity | Field::Made => self.quantity_fit(field),
            Field::Time if kind == Kind::Setups => {
                let is_time = self.has("time") || self.unit.is_some() || self.has("~setup");
                (is_time && !self.has("~other") && !self.has("family")).then_some(Fit::Usual)
            }
            Field::Each | Field::Rate | Field::Time | Field::Setup => self.work_fit(field),
            Field::From => self.end_fit("~from", "~to"),
            Field::To => self.end_fit("~to", "~from"),
            Field::Due => self.listed("due").or(self.partly("~due").filter(|_| !self.has("~quantity"))),
            Field::Status => self.listed("status").or(self.partly("~status")),
            // A lot's number is not its size.
            Field::Lot | Field::Pieces => words::fit(&name, &self.phrases[1]),
            Field::Step if self.phrases[0] == "opid" && kind == Kind::Orders => None,
            Field::Station if kind == Kind::Stations => self.listed("station").or_else(bare_name),
            Field::Calendar if kind == Kind::Shifts => {
                self.listed("calendar").or(self.listed("station").and(Some(Fit::Weak))).or_else(bare_name)
            }
            _ => self.listed(&name),
        }
    }

    /// Whether it could be any field of any table.
    pub fn is_known(&self) -> bool {
        Kind::WORDS.iter().any(|&(_, kind)| kind.fields().iter().any(|&field| self.fit(kind, field).is_some()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn best(kind: Kind, text: &str) -> String {
        let heading = Heading::new(text);
        let fits = kind.fields().iter().rev().filter_map(|&field| Some((heading.fit(kind, field)?, field)));
        fits.max_by_key(|&(fit, _)| fit).map(|(_, field)| field.to_string()).unwrap_or_default()
    }

    #[test]
    fn headers_from_the_wild_find_their_fields() {
        for (kind, field, headers) in [
            (Kind::Orders, "order", "order_id;NUM_OF;auftrag;op_id;Order No.;Nr zlecenia;订单号;Nº de orden"),
            (
                Kind::Orders,
                "product",
                "Material Number;ARTICLE;variant_id;tipo_servico;Part no.;产品编号;Codice articolo",
            ),
            (
                Kind::Orders,
                "quantity",
                "Order quantity (GMEIN);units;QTE_A_FABRIQUER;QTE_RESTANTE;Ilość;Qty (pcs);数量",
            ),
            (Kind::Orders, "made", "QTE_FABRIQUEE;Delivered quantity (GMEIN)"),
            (Kind::Orders, "release", "Basic start date;data_abertura;data_inicio;release (min)"),
            (Kind::Orders, "due", "dueDate;due_day;Basic finish date;DATE_FIN;Fecha de entrega;Date d'échéance;交期"),
            (Kind::Orders, "status", "STATUT_NUM_OF;System Status"),
            (Kind::Orders, "", "Sales Order Item;priority;data_conclusao;Weight (kg);Lot no.;Scrap qty;Customer"),
            (Kind::Routings, "station", "work_center;workcenter_id;POSTE_CHARGE;Production Line;setor_id;工作中心"),
            (
                Kind::Routings,
                "each",
                "run_hours_per_unit;time_cycle_manual;processing_time;min/Stk;Stückzeit (h);Hours per 100",
            ),
            (Kind::Routings, "time", "horas_planejadas;Total production Time;Minutes;time per lot"),
            (Kind::Routings, "rate", "CADENCE;rate_units_per_hour;pcs/h;Stück pro Stunde"),
            (Kind::Routings, "setup", "setup_hours_per_batch;Rüstzeit (min);Temps de réglage;换型时间"),
            (Kind::Routings, "", "predecessor_stations;name;cost per hour"),
            (Kind::Setups, "from", "grade_from;From family;de"),
            (Kind::Setups, "time", "hour;changeover_time"),
            (Kind::Shifts, "to", "Arbeitszeit/Arbeitszeit bis;end_time;Heure de fin"),
            (Kind::Shifts, "days", "Arbeitszeit;Day of week"),
            (Kind::Stations, "count", "machines"),
        ] {
            headers.split(';').for_each(|header| assert_eq!(best(kind, header), field, "{header}"));
        }
    }

    #[test]
    fn a_header_gives_its_unit() {
        let unit = |text| Heading::new(text).unit;
        assert_eq!(
            [unit("Setup min"), unit("due_day"), unit("Std time"), unit("Zeit (Std)")],
            [Some(60), Some(86_400), None, Some(3600)]
        );
        assert_eq!([unit("Order quantity (GMEIN)"), unit("Temps d'usinage"), unit("s/pc")], [None, None, Some(1)]);
    }
}
