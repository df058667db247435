function de_morgan(byte a, byte b):
    assert ~(a & b) == ((~a) | (~b))

function shifts(int n)
requires n >= 8:
    assert (0b0000_0110 << 2) == 0b0001_1000
    assert (0b1000_0000 >> 7) == 0b1
    assert (0b1111_1111 << n) == 0b0

function low_bit_is_lost(byte b):
    assert ((b >> 1) << 1) == b // error: E722
