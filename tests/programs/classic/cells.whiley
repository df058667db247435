// A cell's type counts by its values, however it is spelt.

import whiley.lang.*

type Left is {[{void a}] rest, int n}
type Right is {[{void b}] rest, int n}

method may_be_one(&Left left, &Right right) => void:
    left->n = 5
    right->n = 6
    assert left->n == 5 // error: E722

type Placed is {int x, ...} & {int y, ...}

method sees(&{int x, int y, int z} cell) => void:
    &Placed view = cell
    assert view == cell

type Job is {{int|null n} part, int id}|{{int n} part, bool id}

function grows_too_late(Job given, (null, int) pair) => void:
    Job job = given
    int spare = 0
    job.part.n, spare = pair // error: E718
    job = given
    job.part.n = null

type Task is {{int|null n} part, &int log}|{{int n} part, &bool log}

function clears(Task task) => void:
    task.part.n = null // error: E718

function sets(Task task) => void:
    task.part.n = 4
