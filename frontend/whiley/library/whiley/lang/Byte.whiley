package whiley.lang

// As `00000101b`.
public native function toString(byte b) => (string r)
ensures |r| == 9

public native function toUnsignedInt(byte b) => (int r)
ensures 0 <= r && r <= 255

// In two's complement.
public native function toInt(byte b) => (int r)
ensures toUnsignedInt(b) < 128 ==> r == toUnsignedInt(b)
ensures toUnsignedInt(b) >= 128 ==> r == toUnsignedInt(b) - 256

public native function toChar(byte b) => (char r)
ensures r == toUnsignedInt(b)

// The least significant byte comes first.
public function toUnsignedInt([byte] bytes) => (int r)
ensures r >= 0:
    int total = 0
    for i in 0 .. |bytes| where total >= 0:
        total = (total * 256) + toUnsignedInt(bytes[|bytes| - 1 - i])
    return total
