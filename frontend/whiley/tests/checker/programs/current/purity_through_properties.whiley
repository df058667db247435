public int MODE = 1
public int LEVEL = 1
type Mode is (int n) where n == MODE
type Level is (int n) where n == LEVEL // error: E615

property positive(&int p) where *p > 0
property indirectly(&int p) -> bool:
    return positive(p)

method fine(&int p)
requires indirectly(p):
    LEVEL = 2

function peeks(&int p) -> bool:
    return indirectly(p) // error: E609

method hides(&int p) -> function(&int)->(bool):
    return &positive // error: E609
