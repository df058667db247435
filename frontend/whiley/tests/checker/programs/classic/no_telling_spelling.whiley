// Only the types tell that this file is classic.
method greet(string name):
    debug name
