package whiley.lang

public type i8 is (int x) where -128 <= x && x <= 127
public type i16 is (int x) where -32768 <= x && x <= 32767
public type i32 is (int x) where -2147483648 <= x && x <= 2147483647
public type i64 is (int x) where -9223372036854775808 <= x && x <= 9223372036854775807

public type u8 is (int x) where 0 <= x && x <= 255
public type u16 is (int x) where 0 <= x && x <= 65535
public type u32 is (int x) where 0 <= x && x <= 4294967295
public type u64 is (int x) where 0 <= x && x <= 18446744073709551615

public type uint is (int x) where x >= 0
public type nat is (int x) where x >= 0

public native function toString(int item) => (string r)
ensures |r| > 0

public native function toHexString(int item) => (string r)
ensures |r| > 0

public native function toUnsignedByte(u8 item) => (byte r)
ensures Byte.toUnsignedInt(r) == item

// In two's complement.
public native function toSignedByte(i8 item) => (byte r)
ensures Byte.toInt(r) == item

// Reads decimal digits, perhaps after a minus sign.
public native function parse(string input) => int throws Errors.SyntaxError
