//! Which obligation a failing run shows to be false.

use frontend::diagnostic::Code;
use frontend::interpret::{Breach, Site};
use frontend::source::Span;
use whyml::Obligation;

/// `verify` counts an argument's type as part of the precondition, and a result's as part of the postcondition.
const CONTRACT_CODES: [Code; 2] = [Code(716), Code(717)];

/// It counts a fault within a loop's invariant as a failure of the invariant.
const INVARIANT_CODES: [Code; 2] = [Code(720), Code(721)];

/// Of the unproved obligations, the one that best fits the innermost site that any fits.
pub fn blamed(sites: &[Site], obligations: &[Obligation], unproved: &[usize]) -> Option<usize> {
    sites.iter().find_map(|site| {
        let fits = unproved.iter().filter_map(|&index| Some((misfit(site, &obligations[index])?, index)));
        fits.min().map(|(_, index)| index)
    })
}

/// How far an obligation is from being about a site, or nothing if it is not about it at all.
fn misfit(site: &Site, obligation: &Obligation) -> Option<impl Ord> {
    let diagnostic = &obligation.diagnostic;
    let is_same_code = site.breach.codes().1 == Some(diagnostic.code);
    let is_part_of_contract = site.breach == Breach::TypeInvariant && CONTRACT_CODES.contains(&diagnostic.code);
    let is_in_invariant = INVARIANT_CODES.contains(&diagnostic.code) && site.span == diagnostic.span;
    if !(is_same_code || is_part_of_contract || is_in_invariant) || !overlap(site.span, diagnostic.span) {
        return None;
    }
    let places = || diagnostic.related.iter().map(|related| related.span).chain([diagnostic.span]);
    let clause_distance = site
        .clause
        .and_then(|clause| places().filter(|&span| overlap(span, clause)).map(|span| distance(span, clause)).min());
    Some((clause_distance.is_none(), distance(site.span, diagnostic.span), !is_same_code, clause_distance))
}

fn overlap(a: Span, b: Span) -> bool {
    a.file == b.file && a.start < b.end && b.start < a.end
}

fn distance(a: Span, b: Span) -> u32 {
    a.start.abs_diff(b.start) + a.end.abs_diff(b.end)
}
