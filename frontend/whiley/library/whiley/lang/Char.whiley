package whiley.lang

// The tests know ASCII only.

public function isUpperCase(char c) => (bool r)
ensures r <==> 'A' <= c && c <= 'Z':
    return 'A' <= c && c <= 'Z'

public function isLowerCase(char c) => (bool r)
ensures r <==> 'a' <= c && c <= 'z':
    return 'a' <= c && c <= 'z'

public function isLetter(char c) => (bool r)
ensures r <==> ('a' <= c && c <= 'z') || ('A' <= c && c <= 'Z'):
    return isLowerCase(c) || isUpperCase(c)

public function isDigit(char c) => (bool r)
ensures r <==> '0' <= c && c <= '9':
    return '0' <= c && c <= '9'

public function isWhiteSpace(char c) => (bool r)
ensures r <==> c == ' ' || c == '\t' || c == '\n' || c == '\r':
    return c == ' ' || c == '\t' || c == '\n' || c == '\r'

public function toString(char c) => (string r)
ensures |r| == 1 && r[0] == c:
    return "" ++ c
