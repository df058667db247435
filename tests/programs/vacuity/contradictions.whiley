type nat is (int n) where n >= 0
type never is (nat n) where n < 0

function impossible(nat n)
requires n < 0: // warning: W801
    assert false

function empty_parameter(never n): // warning: W801
    assert false

function possible(nat n)
requires n < 1:
    assume n == 0

function names_only_the_first(int n):
    assume n > 0
    assume n < 0 // warning: W801
    assume n == 7
    assert false

function dead_code_is_not_the_assumptions_fault(nat n):
    if n < 0:
        assume n == 7
