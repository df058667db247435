package whiley.io

// A source of bytes. Nothing here opens one, but programs may pass them about.
public type Reader is {
    method read(int) => [byte],
    method readAll() => [byte],
    method hasMore() => bool,
    method close() => void
}

public type Writer is {
    method write([byte]) => int,
    method flush() => void,
    method close() => void
}
