//! Small well-typed programs from a seed.

use fastrand::Rng;

/// Declarations that every generated program may use.
pub const PRELUDE: &str = "\
type nat is (int n) where n >= 0
type Point is {int x, int y}
type Stack is {int[] items, nat size} where size <= |items|
type Maybe is int | null
type Mixed is int | bool | int[] | Point
type Shape is {int side} | {int width, int height}
type List is null | {int head, List tail}
int counter = 0

function larger(int a, int b) -> (int r)
ensures r >= a && r >= b:
    if a > b:
        return a
    return b

function same<T>(T item) -> (T r)
ensures r == item:
    return item

property twice(int a) -> (int r):
    return a + a

method bump(&int p)
ensures *p > old(*p):
    *p = *p + 1

method scramble(&Point p):
    p->x = p->x + p->y + 1
    counter = counter + 1
";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Int,
    Nat,
    Bool,
    Byte,
    Array,
    Matrix,
    Point,
    Points,
    Stack,
    Maybe,
    Mixed,
    Shape,
    List,
    Cell,
    PointCell,
    ArrayCell,
}

use Kind::*;

const KINDS: [Kind; 20] = [
    Int, Int, Int, Nat, Bool, Byte, Array, Array, Matrix, Point, Points, Stack, Maybe, Mixed, Shape, List, Cell, Cell,
    PointCell, ArrayCell,
];

impl Kind {
    pub fn text(self) -> &'static str {
        match self {
            Int => "int",
            Nat => "nat",
            Bool => "bool",
            Byte => "byte",
            Array => "int[]",
            Matrix => "int[][]",
            Point => "Point",
            Points => "Point[]",
            Stack => "Stack",
            Maybe => "Maybe",
            Mixed => "Mixed",
            Shape => "Shape",
            List => "List",
            Cell => "&int",
            PointCell => "&Point",
            ArrayCell => "&(int[])",
        }
    }

    fn content(self) -> Option<Kind> {
        [(Cell, Int), (PointCell, Point), (ArrayCell, Array)].iter().find(|pair| pair.0 == self).map(|pair| pair.1)
    }
}

#[derive(Clone, Debug)]
pub struct Program {
    /// Type, name and value. A `requires` fixes the value, so that the proof cannot just compute with literals.
    pub parameters: Vec<(Kind, String, String)>,
    pub lines: Vec<String>,
    /// Expressions whose final values are asserted.
    pub observed: Vec<(Kind, String)>,
    /// Without loops and calls the translation is exact, so what is true must be proved.
    pub is_exact: bool,
}

#[derive(Clone)]
struct Variable {
    /// An expression, for a field of a narrowed variable.
    name: String,
    kind: Kind,
    is_fixed: bool,
}

struct Generator {
    rng: Rng,
    scope: Vec<Variable>,
    lines: Vec<String>,
    indent: usize,
    names: usize,
    is_exact: bool,
    is_in_loop: bool,
}

pub fn program(seed: u64) -> Program {
    let mut rng = Rng::with_seed(seed);
    let is_exact = rng.u8(..8) > 0;
    let mut g =
        Generator { rng, scope: Vec::new(), lines: Vec::new(), indent: 1, names: 0, is_exact, is_in_loop: false };
    let kinds = [Int, g.pick(&[Int, Bool, Byte, Array, Point, Maybe]), g.pick(&[Int, Array, Mixed])];
    let values = kinds.map(|kind| g.expr(kind, 0));
    let parameters = kinds.into_iter().zip(values).map(|(kind, value)| (kind, g.bind(kind, false), value)).collect();
    g.line("counter = 0".to_owned());
    (0..g.rng.usize(2..5)).for_each(|_| g.declare());
    (0..g.rng.usize(2..6)).for_each(|_| g.statement(2));
    let value_of =
        |v: &Variable| v.kind.content().map_or((v.kind, v.name.clone()), |kind| (kind, format!("(*{})", v.name)));
    let observed = g.scope.iter().map(value_of).chain([(Int, "counter".to_owned())]).collect();
    Program { parameters, lines: g.lines, observed, is_exact }
}

impl Generator {
    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())]
    }

    fn line(&mut self, text: String) {
        self.lines.push("    ".repeat(self.indent) + &text);
    }

    fn fresh(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    fn bind(&mut self, kind: Kind, is_fixed: bool) -> String {
        let name = self.fresh();
        self.scope.push(Variable { name: name.clone(), kind, is_fixed });
        name
    }

    fn variable(&mut self, keep: impl Fn(&Variable) -> bool) -> Option<Variable> {
        self.rng.choice(self.scope.iter().filter(|v| keep(v)).collect::<Vec<_>>()).cloned()
    }

    fn declare(&mut self) {
        let kind = self.pick(&KINDS);
        let value = self.expr(kind, 2);
        let name = self.bind(kind, false);
        self.line(format!("{} {name} = {value}", kind.text()));
    }

    fn block(&mut self, heading: String, depth: usize, prepare: impl FnOnce(&mut Self)) {
        self.line(heading);
        let outer = self.scope.clone();
        self.indent += 1;
        prepare(self);
        (0..self.rng.usize(1..3)).for_each(|_| self.statement(depth - 1));
        self.indent -= 1;
        self.scope = outer;
    }

    fn statement(&mut self, depth: usize) {
        match self.rng.u8(..if depth == 0 { 9 } else { 17 }) {
            0 => self.declare(),
            1..=2 => {
                let [(first, a), (second, b)] = [self.assignment(), self.assignment()];
                self.line(format!("({first}, {second}) = ({a}, {b})"));
            }
            3 if self.is_in_loop => {
                let (condition, jump) = (self.expr(Bool, 1), self.pick(&["break", "continue"]));
                self.line(format!("if {condition}:"));
                self.line(format!("    {jump}"));
            }
            4 if !self.is_exact => {
                let call = self.pick(&["bump(@Cell)", "scramble(@PointCell)"]);
                let call = self.fill(call, 1);
                self.line(call);
            }
            9..=10 => {
                let heading = self.fill("if @Bool:", 2);
                self.block(heading, depth, |_| ());
                if self.rng.bool() {
                    self.block("else:".to_owned(), depth, |_| ());
                }
            }
            11..=12 => self.type_test(depth),
            13 => self.switch(depth),
            14..=16 if !self.is_exact => self.repeat(depth),
            _ => {
                let (target, value) = self.assignment();
                self.line(format!("{target} = {value}"));
            }
        }
    }

    fn assignment(&mut self) -> (String, String) {
        let Some(Variable { name, kind, .. }) = self.variable(|v| !v.is_fixed) else {
            return ("counter".to_owned(), self.expr(Int, 2));
        };
        let parts: &[(&str, Kind)] = match kind {
            Array => &[("#[@Index]", Int), ("#[@Index]", Int)],
            Matrix => &[("#[@Index]", Array), ("#[@Index][@Index]", Int)],
            Point => &[("#.x", Int), ("#.y", Int)],
            Points => &[("#[@Index]", Point), ("#[@Index].y", Int)],
            Stack => &[("#.size", Nat), ("#.items[@Index]", Int), ("#.items", Array)],
            Cell => &[("*#", Int), ("*#", Int)],
            PointCell => &[("*#", Point), ("#->x", Int), ("#->y", Int)],
            ArrayCell => &[("(*#)[@Index]", Int)],
            _ => &[],
        };
        let (target, kind) = parts.get(self.rng.usize(..=parts.len())).copied().unwrap_or(("#", kind));
        (self.fill(target, 1).replace('#', &name), self.expr(kind, 2))
    }

    fn type_test(&mut self, depth: usize) {
        let Some(tested) = self.variable(|v| matches!(v.kind, Maybe | Mixed | Shape | List)) else {
            return self.declare();
        };
        let (ty, part, kind) = self.pick(match tested.kind {
            Maybe => &[("int", "", Int), ("nat", "", Int)],
            Mixed => &[
                ("int", "", Int),
                ("bool", "", Bool),
                ("int[]", "", Array),
                ("nat[]", "", Array),
                ("Point", "", Point),
            ],
            Shape => &[("{int side}", ".side", Int), ("{int width, int height}", ".height", Int)],
            _ => &[("{int head, List tail}", ".head", Int)],
        });
        // Testing the narrowed variable again could be a branch that is always taken, which is a static error.
        let outer = self.scope.clone();
        self.scope.retain(|v| v.name != tested.name);
        let narrowed = Variable { name: format!("{}{part}", tested.name), kind, is_fixed: true };
        self.block(format!("if {} is {ty}:", tested.name), depth, |g| g.scope.extend([narrowed.clone(), narrowed]));
        self.block("else:".to_owned(), depth, |_| ());
        self.scope = outer;
    }

    fn switch(&mut self, depth: usize) {
        let heading = self.fill("switch @Int % 3:", 1);
        self.line(heading);
        self.indent += 1;
        for label in &["case 0:", "case 1, -2:", "default:"][..self.rng.usize(1..=3)] {
            self.block((*label).to_owned(), depth, |_| ());
        }
        self.indent -= 1;
    }

    fn repeat(&mut self, depth: usize) {
        let (count, passes) = (self.fresh(), self.rng.u8(..4));
        let was_in_loop = std::mem::replace(&mut self.is_in_loop, true);
        let style = self.rng.u8(..3);
        if style > 0 {
            self.line(format!("int {count} = 0"));
        }
        let heading = [format!("for {count} in 0..{passes}:"), format!("while {count} < {passes}:"), "do:".to_owned()];
        self.block(heading[usize::from(style)].clone(), depth, |g| {
            g.scope.push(Variable { name: count.clone(), kind: Int, is_fixed: true });
            if style > 0 {
                g.line(format!("{count} = {count} + 1"));
            }
        });
        if style == 2 {
            self.line(format!("while {count} < {passes}"));
        }
        self.is_in_loop = was_in_loop;
    }

    fn expr(&mut self, kind: Kind, depth: usize) -> String {
        if let Some(variable) = self.variable(|v| v.kind == kind).filter(|_| self.rng.usize(..depth * 2 + 3) < 2) {
            return variable.name;
        }
        let (leaves, compounds) = forms(kind);
        let calls: &[&str] = match kind {
            Int if !self.is_exact => &["larger(@Int, @Int)", "twice(@Int)", "same<int>(@Int)"],
            Array if !self.is_exact => &["same<int[]>(@Array)"],
            _ => &[],
        };
        let options = if depth == 0 || compounds.is_empty() {
            leaves.to_vec()
        } else {
            [compounds, calls, &leaves[..1]].concat()
        };
        let form = self.pick(&options);
        self.fill(form, depth.saturating_sub(1))
    }

    /// Replaces each `@Kind` by an expression, and each `$Kind` by a variable if there is one.
    fn fill(&mut self, form: &str, depth: usize) -> String {
        let Some(at) = form.find(['@', '$']) else { return form.to_owned() };
        let rest = form[at + 1..].trim_start_matches(char::is_alphabetic);
        let hole = match &form[at + 1..form.len() - rest.len()] {
            "Digit" => self.rng.i8(..10).rem_euclid(10).to_string(),
            "Bits" => format!("0b{:08b}", self.rng.u8(..)),
            "Fresh" => return self.quantifier(rest),
            "Index" => {
                let form = self.pick(&["0", "0", "0", "0", "1", "1", "1", "(@Int % 2)"]);
                self.fill(form, 0)
            }
            name => {
                let kind = *KINDS.iter().find(|kind| format!("{kind:?}") == name).expect("a hole names a kind");
                match (form[at..].starts_with('$'), self.variable(|v| v.kind == kind)) {
                    (false, _) => self.expr(kind, depth),
                    (true, Some(variable)) => variable.name,
                    (true, None) => return self.fill("@Digit", 0),
                }
            }
        };
        let rest = self.fill(rest, depth);
        // A variable that is missing makes the whole form a digit, so `$` stands first in forms of `int`.
        format!("{}{hole}{rest}", &form[..at])
    }

    fn quantifier(&mut self, form: &str) -> String {
        let name = self.fresh();
        self.fill(form, 0).replace('#', &name)
    }
}

/// Forms of expression without operands to speak of, and with them.
fn forms(kind: Kind) -> (&'static [&'static str], &'static [&'static str]) {
    match kind {
        Int => (
            &["@Digit", "@Digit", "(-@Digit)", "4294967296@Digit", "(*$Cell)", "$PointCell->x", "$Stack.size"],
            &[
                "(@Int + @Int)",
                "(@Int - @Int)",
                "(@Int * @Int)",
                "(@Int / @Int)",
                "(@Int % @Int)",
                "(@Int / (-3))",
                "(@Int % 4)",
                "(-@Int)",
                "(@Int ** 2)",
                "(2 ** @Index)",
                "|@Array|",
                "@Array[@Index]",
                "@Point.x",
                "@Point.y",
                "@Nat",
                "(*$Cell)",
                "$PointCell->y",
                "(*$ArrayCell)[@Index]",
                "counter",
                "$Matrix[@Index][@Index]",
                "$Points[@Index].y",
                "$Stack.items[@Index]",
            ],
        ),
        Nat => (&["@Digit", "1", "0"], &["|@Array|", "((nat) (@Int + 5))"]),
        Bool => (
            &["true", "false"],
            &[
                "(@Int < @Int)",
                "(@Int >= @Int)",
                "(@Int == @Int)",
                "(@Byte != @Byte)",
                "(@Array == @Array)",
                "(@Point == @Point)",
                "(@Bool && @Bool)",
                "(@Bool || @Bool)",
                "(@Bool ==> @Bool)",
                "(@Bool <==> @Bool)",
                "(!@Bool)",
                "((@Int + 0) is nat)",
                "(@Cell == @Cell)",
                "(((Mixed) @Mixed) == ((Maybe) @Maybe))",
                "@Fresh(all { # in 0..2 | @Array[#] > @Int })",
                "@Fresh(some { # in @Index..3 | # == @Int })",
            ],
        ),
        Byte => (
            &["@Bits"],
            &[
                "(@Byte & @Byte)",
                "(@Byte | @Byte)",
                "(@Byte ^ @Byte)",
                "(~@Byte)",
                "(@Byte << @Digit)",
                "(@Byte >> @Int)",
            ],
        ),
        Array => (
            &["[@Digit, @Digit]", "[@Digit, -@Digit, @Digit]"],
            &["[@Int, @Int]", "[@Int, @Int, @Int]", "[@Int; 2 + @Index]", "[@Int; @Int % 5]", "@Array[@Index := @Int]"],
        ),
        Matrix => (&["[@Array, @Array]", "[@Array; 2]"], &[]),
        Point => (&["{x: @Digit, y: -@Digit}"], &["{x: @Int, y: @Int}", "{y: @Int, x: @Int}", "@Point{x := @Int}"]),
        Points => (&["[@Point, @Point]", "[@Point; 2]"], &[]),
        Stack => (&["{items: @Array, size: 1}", "{items: @Array, size: 2}"], &[]),
        Maybe => (&["null", "@Digit", "(-@Digit)"], &["@Int", "@Int"]),
        Mixed => {
            (&["@Digit", "true", "[@Digit, -@Digit]", "{x: 1, y: @Digit}"], &["@Int", "@Bool", "@Array", "@Point"])
        }
        Shape => (&["{side: @Int}", "{width: @Int, height: @Int}"], &[]),
        List => (&["null"], &["{head: @Int, tail: @List}", "{head: @Int, tail: @List}"]),
        Cell => (&["(new (0 + @Int))"], &[]),
        PointCell => (&["(new ((Point) @Point))"], &[]),
        ArrayCell => (&["(new ((int[]) @Array))"], &[]),
    }
}
