//! What a program written against the released `wy-why-frontend` and `wy-why-whyml` may name. It must keep compiling.

/// Every item of the release, by its path.
#[allow(unused_imports)]
mod paths {
    pub use frontend::codes::{
        ALREADY_DECLARED, ALWAYS_TAKEN, AMBIGUOUS_CALL, AMBIGUOUS_COERCION, BAD_BINARY, BAD_CHARACTER, BAD_HEX,
        BAD_INDENTATION, BAD_TARGET, CYCLIC_STATIC, DYNAMICALLY_SIZED, EMPTY_TYPE, EXPECTED_ARRAY, EXPECTED_LAMBDA,
        EXPECTED_LINE_END, EXPECTED_RECORD, EXPECTED_REFERENCE, EXPECTED_TERM, EXPECTED_TOKEN, EXPECTED_TYPE,
        EXPOSES_HIDDEN, FINAL_REASSIGNED, IMPURE_ALLOCATION, IMPURE_CALL, IMPURE_DEREFERENCE, IMPURE_STATIC,
        INCOMPARABLE, MISSING_RETURN, MISSING_TYPE_VARIABLE, MIXED_OPERATORS, NO_SUCH_FIELD, NOT_A_SUBTYPE,
        NOT_A_TARGET, OLD_IN_ONE_STATE, PAST_A_LIMIT, REPEATED_CASE, REPEATED_DEFAULT, REPEATED_FIELD,
        REPEATED_TYPE_VARIABLE, REPEATED_VISIBILITY, STRAY_BREAK, STRAY_CONTINUE, TOO_FEW_RESULTS,
        TOO_FEW_TYPE_ARGUMENTS, TOO_MANY_RESULTS, TOO_MANY_TYPE_ARGUMENTS, UNDECLARED_THROW, UNINITIALISED,
        UNREACHABLE, UNRESOLVED_NAME, UNSAFE_USE, VARIANT_IN_ONE_STATE,
    };
    pub use frontend::core::{
        BinaryOp, Body, Callable, CallableId, CallableKind, Conversion, Domain, Expr, ExprKind, Header, LabelId,
        Literal, Local, LocalId, Loop, LoopKind, Modified, Node, Place, PlaceKind, Program, Quantifier, Static,
        StaticId, Stmt, StmtKind, TypeDecl, TypeId, UnaryOp,
    };
    pub use frontend::diagnostic::{Code, Diagnostic, Related};
    pub use frontend::interpret::{
        Breach, Call, CellId, Fault, Function, Integer, Limits, Machine, Site, Stop, UNLIMITED, Value,
    };
    pub use frontend::limits::{
        CHAIN, DIGITS, ERRORS, NESTING, PROPERTY_SIZE, RETRIES, TOKENS, TYPE_INSTANCES, TYPE_SIZE, TYPE_STEPS,
    };
    pub use frontend::source::{Dialect, FileId, Origin, Position, SourceFile, Sources, Span};
    pub use frontend::types::{FunctionType, Name, RecordType, Type};
    pub use frontend::{Options, Rejection, analyse, compile};
    pub use whyml::{
        Assumption, AssumptionKind, Declaration, Finding, Guess, Hint, Inference, LABEL_PREFIX, Module, Obligation,
        Options as _, Phase, Probe, Translation, Unit, identifier, translate,
    };
}

use paths::*;

/// The methods that have no type parameter. [`a_client_of_the_release_works`] calls the others.
const _: () = {
    macro_rules! named {
        ($($owner:ident: $($method:ident)*;)*) => { $($(let _ = $owner::$method;)*)* };
    }
    named! {
        Callable: signature clauses;
        Expr: free_locals operands;
        Program: callable_ids static_ids module_name qualified_name origin unfold show_type show_type_in;
        Program: narrow_to narrow_from select is_subtype is_strict_subtype are_disjoint is_empty_type;
        Program: has_invariants reaches members unalias shapes field_type;
        Body: nodes;
        Domain: operands;
        Node: walk children;
        Code: is_warning;
        Fault: cause state diagnostic;
        Function: constant projection printer;
        Integer: to_big to_usize is_negative bits;
        Machine: call read_static write_static allocate is set_step_limit steps_taken;
        Breach: codes message;
        Value: from_outside abridged real string array tuple record literal field;
        SourceFile: new position line_start;
        Sources: add file iter text start end;
        Span: to;
        RecordType: field with_field;
        Type: array record tuple mentions is_larger_than substitute map_children children;
        Declaration: header;
    }
};

#[test]
fn a_client_of_the_release_works() {
    let text = "function next(int x) -> (int r)\nensures r > x:\n    return x + 1\n";
    let mut sources = Sources::default();
    sources.add(SourceFile::new("no ending".to_owned(), vec!["main".to_owned()], text.to_owned(), Origin::User));
    let options = Options { dialect: Dialect::Auto, strict: false };
    let (_, errors): (Program, Vec<Diagnostic>) = analyse(sources.clone(), options);
    assert_eq!(errors, []);
    let compiled: Result<Program, Rejection> = compile(sources, options);
    let program = compiled.unwrap();
    assert_eq!(program.show_type(&program.join([Type::union([Type::Int, Type::Null])])), "int|null");

    let limits = Limits { steps: UNLIMITED, calls: 10, stack_bytes: 1 << 20 };
    let result = Machine::new(&program, limits, |_| ()).call(CallableId(0), Vec::new(), vec![Value::int(1_i64)]);
    let Ok(Value::Int(number)) = result else { panic!("{result:?}") };
    assert_eq!(number.to_usize(), Some(2));
    assert_eq!([Value::set([Value::Null]), Value::map([])].map(|it| it.to_string()), ["{null}", "{}"]);

    let options = whyml::Options { only: Vec::new(), termination: false, dropped: Default::default() };
    let translation: Translation = translate(&program, &options).unwrap();
    let Unit { declaration, module, span, .. } = translation.units[0];
    assert_eq!(declaration, Declaration::Callable(CallableId(0)));
    assert!(translation.closure([module]).contains(&module) && translation.file([module]).contains(LABEL_PREFIX));
    let diagnostic = Diagnostic::new(Code(802), span, "a").with_label("b").with_related(span, "c").with_note("d");
    assert_eq!(diagnostic.code.to_string(), "W802");
}
