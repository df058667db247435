//! Makes a failing input smaller while it still fails.

use frontend::core::Literal;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use frontend::input::{Candidate, Sample};

/// `still_fails` judges each attempt, also whether it is well typed, and gives nothing once it has had enough.
pub fn shrink(mut best: Candidate, still_fails: &mut dyn FnMut(&Candidate) -> Option<bool>) -> Candidate {
    let mut attempt = |best: &mut Candidate, change: &dyn Fn(&mut Candidate)| {
        let mut changed = best.clone();
        change(&mut changed);
        still_fails(&changed).map(|fails| fails.then(|| *best = changed).is_some())
    };
    while shrink_once_over(&mut best, &mut attempt) == Some(true) {}
    best
}

/// Tries a change, and keeps it if the input still fails.
type Attempt<'a> = dyn FnMut(&mut Candidate, &dyn Fn(&mut Candidate)) -> Option<bool> + 'a;

fn shrink_once_over(best: &mut Candidate, attempt: &mut Attempt) -> Option<bool> {
    let mut has_shrunk = false;
    for index in (0..best.statics.len()).rev() {
        has_shrunk |= attempt(best, &|candidate| drop(candidate.statics.remove(index)))?;
    }
    let roots = best.arguments.len() + best.statics.len() + best.cells.len();
    let mut paths: Vec<Vec<usize>> = (0..roots).rev().map(|root| vec![root]).collect();
    while let Some(path) = paths.pop() {
        'part: loop {
            for smaller in simpler(part(best, &path)) {
                if attempt(best, &|candidate| *part(candidate, &path) = smaller.clone())? {
                    has_shrunk = true;
                    continue 'part;
                }
            }
            break;
        }
        paths.extend((0..part(best, &path).parts().len()).rev().map(|index| [&path[..], &[index]].concat()));
    }
    Some(has_shrunk)
}

/// The first step of a path counts through the arguments, the statics and the cells.
fn part<'a>(candidate: &'a mut Candidate, path: &[usize]) -> &'a mut Sample {
    let statics = candidate.statics.iter_mut().map(|(_, sample)| sample);
    let cells = candidate.cells.iter_mut().map(|(_, sample)| sample);
    let mut roots: Vec<&mut Sample> = candidate.arguments.iter_mut().chain(statics).chain(cells).collect();
    path[1..].iter().fold(roots.swap_remove(path[0]), |sample, &index| &mut sample.parts_mut()[index])
}

/// Samples that are strictly simpler, boldest first. They need not have the same type.
fn simpler(sample: &Sample) -> Vec<Sample> {
    match sample {
        Sample::Literal(literal) => simpler_literals(literal).into_iter().map(Sample::Literal).collect(),
        Sample::Array(items) => shorter(items).map(Sample::Array).collect(),
        Sample::Set(items) => shorter(items).map(Sample::Set).collect(),
        Sample::Map(items) => shorter(items).map(Sample::Map).collect(),
        Sample::Reference(cell) => {
            [Sample::Literal(Literal::Null)].into_iter().chain((0..*cell).map(Sample::Reference)).collect()
        }
        Sample::Record(names, values) => {
            let without = |index| Sample::Record(removed(names, index..index + 1), removed(values, index..index + 1));
            values.iter().cloned().chain((0..names.len()).filter(|_| names.len() > 1).map(without)).collect()
        }
        _ => Vec::new(),
    }
}

fn simpler_literals(literal: &Literal) -> Vec<Literal> {
    match literal {
        Literal::Bool(true) => vec![Literal::Bool(false)],
        Literal::Int(number) => nearer_zero(number).into_iter().map(Literal::Int).collect(),
        Literal::Byte(byte) => {
            (0..8).rev().map(|bit| byte & !(1 << bit)).filter(|less| less != byte).map(Literal::Byte).collect()
        }
        Literal::Real(number) if !number.is_integer() => vec![Literal::Real(number.trunc())],
        Literal::Real(number) => {
            nearer_zero(number.numer()).into_iter().map(|whole| Literal::Real(whole.into())).collect()
        }
        Literal::Char(character) if *character != 'a' => vec![Literal::Char('a')],
        Literal::String(text) => {
            shorter(&text.chars().collect::<Vec<_>>()).map(|rest| Literal::String(rest.into_iter().collect())).collect()
        }
        _ => Vec::new(),
    }
}

fn nearer_zero(number: &BigInt) -> Vec<BigInt> {
    let steps = std::iter::successors(Some(number.clone()), |step| Some(step / 2)).take_while(|step| !step.is_zero());
    let one = (number.abs() > 2.into()).then(|| number.signum());
    let mut nearer: Vec<BigInt> = steps.map(|step| number - step).collect();
    nearer
        .splice(nearer.len().min(1)..nearer.len().min(1), one.into_iter().chain(number.is_negative().then(|| -number)));
    nearer
}

/// The list without a run of its items: all of them, then each half, and so on down to single items.
fn shorter<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    let widths = std::iter::successors(Some(items.len()), |width| Some(width / 2)).take_while(|&width| width > 0);
    let runs = widths.flat_map(|width| (0..items.len() / width).rev().map(move |run| run * width..(run + 1) * width));
    runs.take(32).map(|run| removed(items, run))
}

fn removed<T: Clone>(items: &[T], run: std::ops::Range<usize>) -> Vec<T> {
    [&items[..run.start], &items[run.end..]].concat()
}

#[cfg(test)]
mod tests {
    use frontend::core::CallableId;
    use whyml::Declaration;

    use super::*;

    #[test]
    fn an_array_shrinks_to_the_least_item_that_fails() {
        let call = |items: &[i32]| Candidate {
            declaration: Declaration::Callable(CallableId(0)),
            arguments: vec![Sample::Array(items.iter().map(|&item| Sample::int(item)).collect())],
            statics: Vec::new(),
            cells: Vec::new(),
        };
        let is_large = |item: &Sample| matches!(item, Sample::Literal(Literal::Int(number)) if *number >= 37.into());
        let shrunk = shrink(call(&[3, -8, 9000, 4, 41]), &mut |c| Some(c.arguments[0].parts().iter().any(is_large)));
        assert_eq!(shrunk, call(&[37]));
    }
}
