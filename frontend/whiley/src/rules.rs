//! What each dialect allows. The checker asks for a rule, and never for the dialect.

use wy_why_core::source::Dialect;

pub struct Rules {
    // Values
    /// Arithmetic is on reals too, and `a / b = r` takes one apart.
    pub has_reals: bool,
    /// Operators are on sets too.
    pub has_sets: bool,
    /// Characters and strings are types of their own, and not integers and arrays.
    pub has_text: bool,
    /// `a .. b` is an array wherever it stands.
    pub has_range_values: bool,
    /// A range that is gone over must not end before it starts.
    pub checks_ranges: bool,
    /// A value is converted unasked, such as an `int` to a `real`.
    pub converts_implicitly: bool,
    /// A cast may make any conversion, and not only drop fields.
    pub casts_convert: bool,
    /// A value may not fit several of a union's alternatives equally well.
    pub refuses_ambiguous_unions: bool,
    /// A store may go into a part of a union.
    pub stores_into_unions: bool,
    /// A cell that holds an array may be assigned as a whole.
    pub replaces_arrays_in_cells: bool,

    // Flow
    /// `x == null` is a type test.
    pub null_comparison_narrows: bool,
    /// A test of a value of a recursive type is never called needless.
    pub allows_needless_recursive_tests: bool,
    /// Where declared types do not do, a variable has the type of what was last stored in it.
    pub may_follow_values: bool,
    /// `continue` in a `switch` goes on with the next case, and `break` leaves only a loop.
    pub switch_takes_continue: bool,
    /// Two cases that name constants of one value are the same case.
    pub compares_cases_by_value: bool,

    // Names
    /// `a.b` may be the name `b` in the module `a`.
    pub dots_qualify: bool,
    /// An import counts only below itself.
    pub imports_count_below: bool,
    /// An imported name must exist even if nothing needs it.
    pub checks_imported_names: bool,
    /// A public declaration may mention only public types.
    pub checks_exposure: bool,
    /// Other modules cannot look inside a `protected` type.
    pub hides_protected_types: bool,
    /// A constant set is also the type of its items.
    pub constants_are_types: bool,
    /// Results and invariants tell overloads apart, as well as the forms of parameters.
    pub overloads_by_whole_signature: bool,
    /// The names of the results are variables of the body.
    pub body_sees_results: bool,
    /// A record pattern binds its fields even if the whole has a name.
    pub named_patterns_bind_fields: bool,

    // Words
    /// How types are written.
    pub notation: Dialect,
    /// What joins the parts of a qualified name.
    pub separator: &'static str,
    /// What has items to go over.
    pub iterable: &'static str,
    /// What has items to read by index.
    pub indexable: &'static str,
    /// What has items to store by index.
    pub assignable: &'static str,
}

const CURRENT: Rules = Rules {
    has_reals: false,
    has_sets: false,
    has_text: false,
    has_range_values: false,
    checks_ranges: true,
    converts_implicitly: false,
    casts_convert: false,
    refuses_ambiguous_unions: true,
    stores_into_unions: false,
    replaces_arrays_in_cells: false,
    null_comparison_narrows: false,
    allows_needless_recursive_tests: false,
    may_follow_values: false,
    switch_takes_continue: false,
    compares_cases_by_value: false,
    dots_qualify: false,
    imports_count_below: false,
    checks_imported_names: true,
    checks_exposure: true,
    hides_protected_types: false,
    constants_are_types: false,
    overloads_by_whole_signature: true,
    body_sees_results: true,
    named_patterns_bind_fields: false,
    notation: Dialect::Current,
    separator: "::",
    iterable: "an array",
    indexable: "an array",
    assignable: "array",
};

const CLASSIC: Rules = Rules {
    has_reals: true,
    has_sets: true,
    has_text: true,
    has_range_values: true,
    checks_ranges: false,
    converts_implicitly: true,
    casts_convert: true,
    refuses_ambiguous_unions: false,
    stores_into_unions: true,
    replaces_arrays_in_cells: true,
    null_comparison_narrows: true,
    allows_needless_recursive_tests: true,
    may_follow_values: true,
    switch_takes_continue: true,
    compares_cases_by_value: true,
    dots_qualify: true,
    imports_count_below: true,
    checks_imported_names: false,
    checks_exposure: false,
    hides_protected_types: true,
    constants_are_types: true,
    overloads_by_whole_signature: false,
    body_sees_results: false,
    named_patterns_bind_fields: true,
    notation: Dialect::Classic,
    separator: ".",
    iterable: "a collection",
    indexable: "a list, a string or a map",
    assignable: "list or map",
};

impl Rules {
    pub fn of(dialect: Dialect) -> &'static Rules {
        if dialect == Dialect::Classic { &CLASSIC } else { &CURRENT }
    }
}

impl Default for &Rules {
    fn default() -> Self {
        &CURRENT
    }
}
