//! Rationals as decimals.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// How many decimal places show a number exactly, if any do.
pub fn exact_places(number: &BigRational) -> Option<u32> {
    let mut rest = number.denom().clone();
    let mut remove = |factor: u32| {
        let mut times = 0;
        while (&rest % factor).is_zero() {
            rest /= factor;
            times += 1;
        }
        times
    };
    let places = remove(2).max(remove(5));
    rest.is_one().then_some(places)
}

/// A number cut off after so many places, without trailing zeros but with at least one place.
pub fn decimal(number: &BigRational, places: u32) -> String {
    let digits = (number.abs() * BigInt::from(10).pow(places)).to_integer().to_string();
    let digits = "0".repeat((places as usize + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places as usize);
    let sign = if number.is_negative() { "-" } else { "" };
    format!("{sign}{whole}.{:0<1}", fraction.trim_end_matches('0'))
}
