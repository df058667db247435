//! The cycles of evaluation that no measure covers, and what they cost.
//!
//! A proof may use the promise of a call in its body, even a recursive one, since that call ends before the body does.
//! A call in a contract or an invariant has no such order. Where one leads back to its own declaration, the circle is a
//! *tangle*: proofs inside it get the promises of its members only from calls in their bodies.

use std::collections::{HashMap, HashSet};

use wy_why_core::program::graph::{Circle, Edge, Graph, Vertex, Way};
use wy_why_core::program::{CallableId, Header, Item, LoopKind, Node, Occasion, Part, Program, Stmt, StmtKind, Use};
use wy_why_core::source::{Origin, Span};
use wy_why_core::types::Type;

use super::Dependencies;

/// A circle that may never end, and on which no measure can be checked.
pub struct Unmeasured {
    vertices: HashSet<Vertex>,
    /// An edge of it in the user's code.
    span: Option<Span>,
    /// Whether even a run that checks nothing may go round it.
    pub is_run: bool,
}

impl Unmeasured {
    pub fn callables(&self) -> impl Iterator<Item = CallableId> {
        self.vertices.iter().filter_map(|vertex| as_callable(*vertex))
    }
}

pub struct Circles<'p> {
    program: &'p Program,
    graph: Graph<'p>,
    /// Applications from which no function value can lead back.
    tame: HashSet<Vertex>,
    /// What is on a circle that may not end by itself.
    doubtful: HashSet<Vertex>,
    /// The members of each tangle.
    tangles: Vec<Vec<Item>>,
    tangle_of: HashMap<*const Header, usize>,
    /// See [`Circles::recurs_only_in_own_clauses`].
    loners: HashSet<Vertex>,
    unmeasured: Vec<Unmeasured>,
}

pub fn as_callable(vertex: Vertex) -> Option<CallableId> {
    if let Vertex::Item(Item::Callable(id)) = vertex { Some(id) } else { None }
}

fn items<'c>(circle: &'c Circle) -> impl Iterator<Item = Item> + 'c {
    circle.vertices.iter().filter_map(|vertex| if let Vertex::Item(item) = vertex { Some(*item) } else { None })
}

fn applies(circle: &Circle) -> bool {
    circle.edges.iter().any(|edge| edge.way == Way::Dispatch)
}

impl<'p> Circles<'p> {
    pub fn new(program: &'p Program, graph: Graph<'p>, dependencies: &Dependencies) -> Self {
        let tame = tame_applications(program, &graph);
        let (doubtful, tangle_of, loners) = (HashSet::new(), HashMap::new(), HashSet::new());
        let mut this =
            Circles { program, graph, tame, doubtful, tangles: Vec::new(), tangle_of, loners, unmeasured: Vec::new() };
        let mut all = this.graph.circles(|edge| this.counts(edge));
        all.retain(|circle| !this.graph.is_structural(circle));
        this.doubtful = all.iter().flat_map(|circle| circle.vertices.iter().copied()).collect();
        for circle in
            this.graph.circles(|edge| edge.is_run() && this.counts(edge) && this.doubtful.contains(&edge.from))
        {
            let only = |ways: &[Way]| circle.edges.iter().all(|edge| ways.contains(&edge.way));
            // Calls have measures, values are finite, and so is the age of a function value.
            if !only(&[Way::Call]) && !only(&[Way::Structure]) && !only(&[Way::ApplyCaptured, Way::Dispatch]) {
                this.add_unmeasured(&circle, true);
            }
        }
        for circle in all.iter().filter(|circle| circle.edges.iter().any(Edge::is_check)) {
            let number = this.tangles.len();
            this.tangle_of.extend(items(circle).map(|item| (std::ptr::from_ref(item.header(program)), number)));
            this.tangles.push(items(circle).collect());
            if circle.edges.iter().all(|edge| edge.from == edge.to && edge.way == Way::Call && edge.part != Part::Body)
            {
                this.loners.extend(&circle.vertices);
            }
            // An equation, and the type of a function value's result, are known wherever the evaluation returned.
            let needs_to_end = applies(circle) || items(circle).any(|item| dependencies.cycle(item).is_some());
            let is_known = |other: &Unmeasured| circle.vertices.iter().any(|vertex| other.vertices.contains(vertex));
            if needs_to_end && !this.unmeasured.iter().any(is_known) {
                this.add_unmeasured(circle, false);
            }
        }
        this
    }

    fn counts(&self, edge: &Edge) -> bool {
        !self.tame.contains(&edge.from)
    }

    fn add_unmeasured(&mut self, circle: &Circle, is_run: bool) {
        let is_users = |edge: &&Edge| self.program.sources.file(edge.span.file).origin == Origin::User;
        let span =
            circle.edges.iter().filter(is_users).min_by_key(|edge| (!edge.is_check(), edge.way == Way::Dispatch));
        let (vertices, span) = (circle.vertices.iter().copied().collect(), span.map(|edge| edge.span));
        self.unmeasured.push(Unmeasured { vertices, span, is_run });
    }

    /// The circles of direct calls in bodies.
    pub fn recursions(&self) -> Vec<Circle<'p>> {
        self.graph.circles(|edge| edge.is_run() && edge.way == Way::Call && as_callable(edge.from).is_some())
    }

    /// The number of the declaration's tangle.
    pub fn tangle(&self, header: &Header) -> Option<usize> {
        self.tangle_of.get(&std::ptr::from_ref(header)).copied()
    }

    pub fn members(&self, tangle: usize) -> &[Item] {
        &self.tangles[tangle]
    }

    /// Whether the callable is a tangle by itself, through calls in its clauses alone.
    pub fn recurs_only_in_own_clauses(&self, id: CallableId) -> bool {
        self.loners.contains(&Vertex::Item(Item::Callable(id)))
    }

    /// Where the callable's body enters a recursion of its own that passes through more than calls.
    pub fn indirect_recursion(&self, id: CallableId) -> Option<Span> {
        let vertex = Vertex::Item(Item::Callable(id));
        let circle = self.unmeasured.iter().find(|circle| circle.is_run && circle.vertices.contains(&vertex))?;
        let mut edges = self.graph.edges_from(vertex).into_iter();
        edges.find(|edge| edge.is_run() && circle.vertices.contains(&edge.to)).map(|edge| edge.span)
    }

    /// The unmeasured circles that the item leads to, each with the place to report it.
    pub fn unmeasured_from(&self, item: Item) -> Vec<(&Unmeasured, Span)> {
        if self.unmeasured.is_empty() {
            return Vec::new();
        }
        let (own, reached) =
            (self.graph.edges_from(Vertex::Item(item)), self.graph.reached([Vertex::Item(item)], |_| true));
        let place = |circle: &Unmeasured| {
            let enters = |edge: &&Edge| circle.is_run && edge.way == Way::Apply && circle.vertices.contains(&edge.to);
            // A library's callables are listed as trusted. Its types are not.
            let of_types = circle.callables().next().is_none().then(|| item.header(self.program).span);
            own.iter().find(enters).map(|edge| edge.span).or(circle.span).or(of_types)
        };
        let found = self.unmeasured.iter().filter(|circle| reached.iter().any(|it| circle.vertices.contains(it)));
        found.filter_map(|circle| Some((circle, place(circle)?))).collect()
    }

    /// Whether all that the callable's body evaluates returns, with no proof of termination and no `assume`.
    pub fn body_surely_returns(&self, id: CallableId) -> bool {
        let edges = self.graph.edges_from(Vertex::Item(Item::Callable(id)));
        let first = edges.iter().filter(|edge| matches!(edge.part, Part::Body | Part::Annotation)).map(|edge| edge.to);
        is_straight(self.program, Item::Callable(id)) && self.all_return(first)
    }

    /// The same, of all that a use of the item evaluates.
    pub fn surely_returns(&self, item: Item) -> bool {
        self.all_return([Vertex::Item(item)])
    }

    fn all_return(&self, first: impl IntoIterator<Item = Vertex>) -> bool {
        let returns = |vertex: &Vertex| match vertex {
            Vertex::Item(item) => is_straight(self.program, *item),
            Vertex::Application { .. } => false,
            Vertex::Value(_) | Vertex::Variable(_) => true,
        };
        self.graph.reached(first, |_| true).iter().all(|it| !self.doubtful.contains(it) && returns(it))
    }
}

/// Whether the item has no loop but `for`, and no `assume`.
fn is_straight(program: &Program, item: Item) -> bool {
    let mut is_straight = true;
    for (_, root) in item.nodes(program) {
        root.walk(&mut |node| {
            is_straight &= match node {
                Node::Stmt(Stmt { kind: StmtKind::Loop(it), .. }) => matches!(it.kind, LoopKind::For(..)),
                Node::Stmt(stmt) => !matches!(stmt.kind, StmtKind::Assume(_)),
                _ => true,
            }
        });
    }
    is_straight
}

/// The applications on circles that exist only because the graph does not tell function values of one type apart.
///
/// `map(rows, &(int[] row -> map(row, f)))` is on such a circle. Typed functions cannot loop by being passed to each
/// other. That takes a way back: a value that calls its own maker, a method that finds itself in the state, a function
/// type that takes itself, or a test that turns any value into a function.
fn tame_applications(program: &Program, graph: &Graph) -> HashSet<Vertex> {
    let mut circles = graph.circles(|_| true);
    circles.retain(applies);
    if circles.is_empty() || escapes_typing(program) {
        return HashSet::new();
    }
    let named = graph.circles(|edge| edge.way != Way::Dispatch);
    let calls_its_maker: HashSet<Vertex> = named.into_iter().flat_map(|circle| circle.vertices).collect();
    let is_tame = |vertex: &Vertex| match vertex {
        Vertex::Value(_) => !calls_its_maker.contains(vertex),
        Vertex::Application { is_method, .. } => !is_method,
        Vertex::Item(_) | Vertex::Variable(_) => true,
    };
    let tame = circles.into_iter().filter(|circle| circle.vertices.iter().all(is_tame));
    tame.flat_map(|circle| circle.vertices).filter(|vertex| matches!(vertex, Vertex::Application { .. })).collect()
}

fn escapes_typing(program: &Program) -> bool {
    let is_function = |ty: &Type| matches!(ty, Type::Function(_));
    let mut escapes = false;
    for item in program.items() {
        if let Item::Type(id) = item {
            let (base, is_itself) = (&program[id].base, |ty: &Type| matches!(ty, Type::Named(own, _) if *own == id));
            escapes |= program.reaches(base, &is_itself) && program.reaches(base, &is_function);
        }
        for (_, root) in item.nodes(program) {
            root.walk(&mut |node| {
                program.each_use(item.header(program), node, &mut |used| {
                    if let Use::Type(Occasion::Test | Occasion::Cast, ty, _) = used {
                        escapes |= program.reaches(&ty, &|part| is_function(part) || matches!(part, Type::Variable(_)));
                    }
                })
            });
        }
    }
    escapes
}
