package whiley.lang

// An exact decimal if there is one, and otherwise a fraction.
public native function toString(real item) => (string r)
ensures |r| > 0

// Cut off after ten places.
public native function toDecimal(real item) => (string r)
ensures |r| > 0

public native function toDecimal(real item, Int.u16 places) => (string r)
ensures |r| > 0

// Reads `12`, `-1.5` or `3/4`.
public native function parse(string input) => real throws Errors.SyntaxError
