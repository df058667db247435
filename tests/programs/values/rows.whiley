// Long bodies and tables. Taken one way through at a time, the rows of `if`s would never be finished.

type digit is (int n) where 0 <= n && n < 10

function tally(bool[] flags) -> (int r)
requires |flags| == 24
ensures 0 <= r && r <= 24:
    int count = 0
    if flags[0]:
        count = count + 1
    if flags[1]:
        count = count + 1
    if flags[2]:
        count = count + 1
    if flags[3]:
        count = count + 1
    if flags[4]:
        count = count + 1
    if flags[5]:
        count = count + 1
    if flags[6]:
        count = count + 1
    if flags[7]:
        count = count + 1
    if flags[8]:
        count = count + 1
    if flags[9]:
        count = count + 1
    if flags[10]:
        count = count + 1
    if flags[11]:
        count = count + 1
    if flags[12]:
        count = count + 1
    if flags[13]:
        count = count + 1
    if flags[14]:
        count = count + 1
    if flags[15]:
        count = count + 1
    if flags[16]:
        count = count + 1
    if flags[17]:
        count = count + 1
    if flags[18]:
        count = count + 1
    if flags[19]:
        count = count + 1
    if flags[20]:
        count = count + 1
    if flags[21]:
        count = count + 1
    if flags[22]:
        count = count + 1
    if flags[23]:
        count = count + 1
    return count

method wander(bool[] flags, int far)
requires |flags| == 9:
    int at = 0
    int other = 0
    if flags[0]:
        at = at + 1
    if flags[1]:
        at = 2 + at
    else:
        at = at - 3
    if flags[2]:
        at = at + 1
        if flags[3]:
            at = at + 1
    assert -3 <= at && at <= 5
    if flags[8]:
        assert at != -3 // error: E722
        assert at != 5 // error: E722
    if flags[4]:
        other = 1 - other
    if flags[5]:
        other = other + far
    if flags[6]:
        other = other + 1
        for i in 0..3:
            other = other + 1
    if flags[7]:
        int inner = 7
        inner = inner + 1
    assert other <= 2 || far > 0 // error: E722

method tables():
    digit[] digits = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3]
    int[] wide = [3, 1, 4, 1, 5, 10, 2, 6, 5, -3]
    assert all { i in 0..|wide| | -3 <= wide[i] && wide[i] <= 10 }

method tableTooHigh():
    digit[] digits = [3, 1, 4, 1, 5, 10, 2, 6, 5, 3] // error: E718

method tableTooLow():
    digit[] digits = [3, 1, 4, 1, 5, 9, 2, 6, 5, -1] // error: E718
