package whiley.lang

public function indexOf(string text, char c) => (int|null r)
ensures r is int ==> 0 <= r && r < |text| && text[r] == c && no { i in 0 .. r | text[i] == c }
ensures r is null ==> no { i in 0 .. |text| | text[i] == c }:
    return indexOf(text, c, 0)

// The first place from `start` on.
public function indexOf(string text, char c, int start) => (int|null r)
requires start >= 0
ensures r is int ==> start <= r && r < |text| && text[r] == c && no { i in start .. r | text[i] == c }
ensures r is null ==> no { i in start .. |text| | text[i] == c }:
    for at in start .. |text| where no { i in start .. at | text[i] == c }:
        if text[at] == c:
            return at
    return null

public function lastIndexOf(string text, char c) => (int|null r)
ensures r is int ==> 0 <= r && r < |text| && text[r] == c && no { i in r + 1 .. |text| | text[i] == c }
ensures r is null ==> no { i in 0 .. |text| | text[i] == c }:
    int at = |text|
    while at > 0 where 0 <= at && at <= |text| && no { i in at .. |text| | text[i] == c }:
        at = at - 1
        if text[at] == c:
            return at
    return null

// Replaces every `before` by `after`.
public function replace(string text, char before, char after) => (string r)
ensures |r| == |text|
ensures all { i in 0 .. |text| | (text[i] == before ==> r[i] == after) && (text[i] != before ==> r[i] == text[i]) }:
    string changed = text
    for at in 0 .. |text|
    where |changed| == |text| && all { i in at .. |text| | changed[i] == text[i] }
    where all { i in 0 .. at | (text[i] == before ==> changed[i] == after) && (text[i] != before ==> changed[i] == text[i]) }:
        if text[at] == before:
            changed[at] = after
    return changed

public function fromASCII([byte] data) => (string r)
ensures |r| == |data| && all { i in 0 .. |data| | r[i] == Byte.toChar(data[i]) }:
    string text = ""
    for at in 0 .. |data| where |text| == at && all { i in 0 .. at | text[i] == Byte.toChar(data[i]) }:
        text = text ++ Byte.toChar(data[at])
    return text

public native function toUTF8(string text) => ([byte] r)
ensures |text| <= |r| && |r| <= 4 * |text|
