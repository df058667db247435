//! The codes of static errors. Those below 700 are the Whiley compiler's.

use crate::diagnostic::Code;

pub const EXPECTED_TOKEN: Code = Code(300);
pub const EXPECTED_LINE_END: Code = Code(302);
pub const BAD_INDENTATION: Code = Code(303);
pub const EXPECTED_TYPE: Code = Code(305);
pub const NOT_A_TARGET: Code = Code(306);
pub const EXPECTED_TERM: Code = Code(307);
pub const BAD_CHARACTER: Code = Code(308);
pub const BAD_BINARY: Code = Code(309);
pub const BAD_HEX: Code = Code(310);
pub const REPEATED_VISIBILITY: Code = Code(311);
pub const REPEATED_TYPE_VARIABLE: Code = Code(312);
pub const REPEATED_CASE: Code = Code(313);
pub const REPEATED_DEFAULT: Code = Code(314);
pub const REPEATED_FIELD: Code = Code(315);
pub const ALREADY_DECLARED: Code = Code(316);
pub const MISSING_TYPE_VARIABLE: Code = Code(317);
pub const STRAY_BREAK: Code = Code(318);
pub const STRAY_CONTINUE: Code = Code(319);
pub const OLD_IN_ONE_STATE: Code = Code(320);
pub const MIXED_OPERATORS: Code = Code(321);

pub const NOT_A_SUBTYPE: Code = Code(400);
pub const EMPTY_TYPE: Code = Code(401);
pub const EXPECTED_ARRAY: Code = Code(402);
pub const EXPECTED_RECORD: Code = Code(403);
pub const EXPECTED_REFERENCE: Code = Code(404);
pub const EXPECTED_LAMBDA: Code = Code(405);
pub const NO_SUCH_FIELD: Code = Code(406);
pub const UNRESOLVED_NAME: Code = Code(407);
pub const AMBIGUOUS_COERCION: Code = Code(408);
pub const TOO_FEW_TYPE_ARGUMENTS: Code = Code(409);
pub const TOO_MANY_TYPE_ARGUMENTS: Code = Code(410);
pub const EXPOSES_HIDDEN: Code = Code(411);

pub const MISSING_RETURN: Code = Code(500);
pub const UNREACHABLE: Code = Code(504);
pub const ALWAYS_TAKEN: Code = Code(506);
pub const TOO_MANY_RESULTS: Code = Code(507);
pub const TOO_FEW_RESULTS: Code = Code(508);
pub const CYCLIC_STATIC: Code = Code(509);

pub const UNINITIALISED: Code = Code(601);
pub const INCOMPARABLE: Code = Code(602);
pub const AMBIGUOUS_CALL: Code = Code(604);
pub const FINAL_REASSIGNED: Code = Code(606);
pub const IMPURE_ALLOCATION: Code = Code(607);
pub const IMPURE_CALL: Code = Code(608);
pub const IMPURE_DEREFERENCE: Code = Code(609);
pub const BAD_TARGET: Code = Code(610);
pub const DYNAMICALLY_SIZED: Code = Code(611);
pub const UNSAFE_USE: Code = Code(613);
pub const VARIANT_IN_ONE_STATE: Code = Code(614);
pub const IMPURE_STATIC: Code = Code(615);

pub const PAST_A_LIMIT: Code = Code(760);
pub const UNDECLARED_THROW: Code = Code(761);
