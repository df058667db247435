import lib::vault
import nowhere // error: E407
import opne from lib::vault // error: E407
import thing from elsewhere // error: E407

function uses() -> int:
    // A failed import is reported once.
    int a = nowhere::f(thing)
    int b = vault::open()
    int c = vault::CODE // error: E407
    return open() // error: E407
