package lib

private final int CODE = 1234

function open() -> int:
    return CODE
