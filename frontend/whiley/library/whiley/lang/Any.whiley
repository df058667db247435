package whiley.lang

// A value as it would be written in a program.
public native function toString(any item) => string
