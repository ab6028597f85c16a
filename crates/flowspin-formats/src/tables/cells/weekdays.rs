//! Days of the week, such as `Mon-Fri`, `Sa, So` or `Monday morning`.

use crate::tables::words::{self, is};

/// By day from Monday: whether the text names it. Nothing if it names none.
pub fn read(text: &str) -> Option<[bool; 7]> {
    for (section, days) in [("daily", 0..7), ("workdays", 0..5), ("weekend", 5..7)] {
        if words::means(section, text) {
            return Some(std::array::from_fn(|day| days.contains(&day)));
        }
    }
    let all =
        words::split(&text.to_lowercase().replace("-feira", "").replace(['-', '~'], " to ").replace("..", " to "));
    // Polish `do` joins two days, and German `Do` is one.
    let is_polish =
        !all.iter().any(|word| ["mo", "di", "mi", "fr", "sa", "so"].contains(&word.as_str())) && all.len() == 3;
    let mut days = [false; 7];
    let mut last: Option<usize> = None;
    let mut is_range = false;
    for word in &all {
        match words::weekday(word).filter(|_| word != "do" || !is_polish) {
            Some(day) => {
                let first = last.filter(|_| is_range).unwrap_or(day);
                (first..=first + (day + 7 - first) % 7).for_each(|day| days[day % 7] = true);
                last = Some(day);
                is_range = false;
            }
            None if is("through", word) => is_range = true,
            // `Mon-Fir` must not pass for Monday alone, nor `Mon-Fri except Wed` for all five.
            None if all.len() > 2
                && (is_range || all.iter().any(|word| is("through", word)))
                && !is("filler", word) =>
            {
                return None;
            }
            None => {}
        }
    }
    last.map(|_| days)
}

#[cfg(test)]
mod tests {
    fn named(text: &str) -> String {
        super::read(text)
            .map_or("none".into(), |days| (1..).zip(days).filter(|day| day.1).map(|day| day.0.to_string()).collect())
    }

    #[test]
    fn days_are_read_in_ranges_lists_and_labels() {
        for text in [
            "Mon-Fri",
            "Mo - Fr",
            "du lundi au vendredi",
            "segunda-feira a sexta-feira",
            "pon do pt",
            "周一至周五",
            "weekdays",
        ] {
            assert_eq!(named(text), "12345", "{text}");
        }
        assert_eq!(
            [named("Sat-Mon"), named("Di, Do"), named("Montag Vormittag"), named("Mon-Fir")],
            ["167", "24", "1", "none"]
        );
    }
}
