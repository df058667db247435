import whiley.lang.*

type Low is (int n) where n < 10

function slot(int n) => (int r)
ensures r == 0
throws string:
    if n > 0:
        throw "full"
    return 0

function settled(int n) => Low:
    Low level = 0
    [int] log = [0]
    try:
        log[slot(n)], level = 1, 9
    catch(string reason):
        return level
    return level

function unsettled(int n) => Low:
    Low level = 0
    [int] log = [0]
    try:
        level, log[slot(n)] = 10, 1 // error: E750
    catch(string reason):
        return level
    return 0
