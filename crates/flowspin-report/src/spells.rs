//! When something that items compete for was taken, and by whom.

use flowspin_model::Time;

use crate::open_time::Span;

/// A span that is one item's doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spell {
    pub span: Span,
    pub item: usize,
}

/// The spells in which `stays` take all of so many places, in order. Each belongs to the item whose leaving ends it.
pub fn full_spells(stays: impl Iterator<Item = Spell>, places: u64) -> Vec<Spell> {
    let mut stays: Vec<Spell> = stays.filter(|stay| stay.span.length() > Time::ZERO).collect();
    let mut entries: Vec<Time> = stays.iter().map(|stay| stay.span.from).collect();
    entries.sort_unstable();
    stays.sort_by_key(|stay| stay.span.until);
    let mut spells: Vec<Spell> = Vec::new();
    for (gone, stay) in stays.iter().enumerate() {
        // The entry that takes the last place while `gone` items have left.
        let filling = usize::try_from(places).ok().and_then(|places| entries.get(gone.checked_add(places - 1)?));
        let Some(&filled) = filling else { break };
        let from = spells.last().map_or(filled, |last| last.span.until.max(filled));
        if from < stay.span.until {
            spells.push(Spell { span: Span { from, until: stay.span.until }, item: stay.item });
        }
    }
    spells
}

/// Cuts spells, which are in order and apart, out of some spans. Returns the pieces that it cut.
pub fn cut_out(spans: &mut Vec<Span>, spells: &[Spell]) -> Vec<Spell> {
    let mut pieces = Vec::new();
    for Span { mut from, until } in std::mem::take(spans) {
        let first = spells.partition_point(|spell| spell.span.until <= from);
        for spell in spells[first..].iter().take_while(|spell| spell.span.from < until) {
            let span = Span { from: spell.span.from.max(from), until: spell.span.until.min(until) };
            spans.push(Span { from, until: span.from });
            pieces.push(Spell { span, item: spell.item });
            from = span.until;
        }
        spans.push(Span { from, until });
    }
    spans.retain(|span| span.length() > Time::ZERO);
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spell(from: i64, until: i64, item: usize) -> Spell {
        Spell { span: Span { from: Time::whole(from), until: Time::whole(until) }, item }
    }

    #[test]
    fn two_places_are_full_only_while_two_items_stay() {
        let stays = [spell(0, 10, 0), spell(2, 4, 1), spell(6, 12, 2), spell(7, 7, 3)];
        assert_eq!(full_spells(stays.into_iter(), 2), [spell(2, 4, 1), spell(6, 10, 0)]);
        assert_eq!(full_spells(stays.into_iter(), u64::MAX), []);
    }

    #[test]
    fn what_is_cut_and_what_is_left_make_up_the_span() {
        let mut spans = vec![spell(3, 11, 0).span];
        assert_eq!(cut_out(&mut spans, &[spell(2, 4, 1), spell(6, 10, 2)]), [spell(3, 4, 1), spell(6, 10, 2)]);
        assert_eq!(spans, [spell(4, 6, 0).span, spell(10, 11, 0).span]);
    }
}
