// A variant is proved for any two states.

variant grew(&int counter) -> (bool r)
ensures r ==> *counter > 0:
    return old(*counter) >= 0 && *counter > old(*counter)

variant never_shrinks(&int counter) -> (bool r)
ensures r:
    return *counter >= old(*counter) // error: E717

variant same_head(&(int[]) stack) -> (bool r):
    return |*stack| > 0 && |old(*stack)| > 0 && (*stack)[0] == old(*stack)[0]

variant same_head_unguarded(&(int[]) stack) -> (bool r):
    return |old(*stack)| > 0 && (*stack)[0] == old(*stack)[0] // error: E725

int ticks = 0

variant idle() -> (bool r)
ensures r:
    return ticks == old(ticks) // error: E717

method tick(&int counter)
requires *counter >= 0
ensures grew(counter):
    *counter = *counter + 1
