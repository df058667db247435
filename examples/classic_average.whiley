// The classic dialect: exact rationals, lists and exceptions.

type Problem is {string reason}

function mean([real] xs, real low, real high) => (real r)
requires all { x in xs | low <= x && x <= high }
ensures low <= r && r <= high
throws Problem:
    if |xs| == 0:
        throw {reason: "there is no mean of nothing"}
    real sum = 0.0
    int i = 0
    while i < |xs| where i * low <= sum && sum <= i * high:
        sum = sum + xs[i]
        i = i + 1
    return sum / i

// A mark from 0 to 10, whatever happens.
function grade([real] marks) => (real r)
requires all { mark in marks | 0.0 <= mark && mark <= 10.0 }
ensures 0.0 <= r && r <= 10.0:
    try:
        return mean(marks, 0.0, 10.0)
    catch(Problem problem):
        return 0.0

method main(System.Console console) => void:
    console.out.println(grade([7.5, 8.0, 9.0]))
    console.out.println(grade([]))
