// A negation or an intersection hides no check of a value's form, nor of the type of a reference.

import whiley.lang.*

type nat is (int n) where n >= 0
type Debts is null|{!nat amount, Debts rest}
type Lit is (&bool lamp) where *lamp
type Meters is {[&int] dials, int id}|{[&int|&bool] dials, bool id}

method wires({Meters meters, Debts debts} house, &bool lamp) => void
requires |house.meters.dials| > 0:
    house.meters.dials[0] = lamp // error: E718

method bills({Lit|int use, Debts debts} house, &bool lamp) => int:
    *lamp = false
    if house is {Lit use, Debts debts}:
        return 0
    return house.use * 2 // error: E718

method counts(Lit|!![nat] it, &bool lamp) => int:
    *lamp = false
    if it is Lit:
        return 0
    return |it| // error: E718

type Many is ([any] items) where |items| > 3
type Panel is Many | ([any] & [&bool])

method mounts_a_dial(&int dial) => void:
    Panel panel = [dial] // error: E718

method mounts_a_lamp(&bool lamp) => void:
    Panel panel = [lamp]

// The empty list is the only one that both `[int]` and `[real]` have.
type Weights is ([real] items) where all { item in items | item > 0.5 }

function weighs_nothing([int] items) => void
requires |items| == 0:
    assert items is Weights

function weighs([int] items) => void:
    assert items is Weights // error: E722

type Nest is {Nest & !int inner}|int

function holds_only_numbers(Nest nest) => void:
    Nest other = 2
    assert other == 2
    assert nest == 2 // error: E722
