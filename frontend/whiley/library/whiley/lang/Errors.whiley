package whiley.lang

public type Error is {string msg}

// A mistake in some text, from `start` up to `end`.
public type SyntaxError is {string msg, int start, int end}

public function Error(string msg) => (Error r)
ensures r.msg == msg:
    return {msg: msg}

public function SyntaxError(string msg, int start, int end) => (SyntaxError r)
ensures r.msg == msg && r.start == start && r.end == end:
    return {msg: msg, start: start, end: end}
