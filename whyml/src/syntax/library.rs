//! Gathers declarations into chunks as they are asked for, and turns the chunks that are needed into modules.
//!
//! A module uses just the chunks whose symbols it mentions, so a task holds nothing that its goal cannot reach.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use super::names::{Names, capitalised, identifier};
use super::{Decl, Program, Signature, Symbol, Term, print};
use crate::{Module, Reason};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ChunkId(usize);

#[derive(Debug)]
struct Chunk {
    /// A module's name, or the path of a theory that is written by hand.
    name: String,
    is_theory: bool,
    declarations: Vec<Decl>,
}

#[derive(Debug, Default)]
pub struct Library {
    chunks: Vec<Chunk>,
    theories: HashMap<&'static str, ChunkId>,
    symbols: Names,
    modules: Names,
}

impl Library {
    pub fn chunk(&mut self, hint: &str) -> ChunkId {
        let name = self.modules.take(capitalised(hint));
        self.chunks.push(Chunk { name, is_theory: false, declarations: Vec::new() });
        ChunkId(self.chunks.len() - 1)
    }

    pub fn symbol(&mut self, home: ChunkId, hint: &str) -> Symbol {
        Symbol { name: self.symbols.take(identifier(hint)).into(), home: Some(home) }
    }

    /// A symbol for a constructor or an exception.
    pub fn capital_symbol(&mut self, home: ChunkId, hint: &str) -> Symbol {
        Symbol { name: self.symbols.take(capitalised(hint)).into(), home: Some(home) }
    }

    /// Keeps a name for a theory's symbol.
    pub fn reserve(&mut self, name: &str) {
        self.symbols.reserve(name);
    }

    pub fn theory_symbol(&mut self, theory: &'static str, name: &str) -> Symbol {
        let home = *self.theories.entry(theory).or_insert_with(|| {
            self.chunks.push(Chunk { name: theory.to_owned(), is_theory: true, declarations: Vec::new() });
            ChunkId(self.chunks.len() - 1)
        });
        Symbol { name: name.into(), home: Some(home) }
    }

    pub fn add(&mut self, chunk: ChunkId, declaration: Decl) {
        self.chunks[chunk.0].declarations.push(declaration);
    }

    /// Adds a declaration beside a symbol's own.
    pub fn add_beside(&mut self, symbol: &Symbol, declaration: Decl) {
        if let Some(home) = symbol.home {
            self.add(home, declaration);
        }
    }

    pub fn axiom(&mut self, about: &Symbol, suffix: &str, reason: Reason, formula: Term) {
        if !formula.is(true) {
            let name = self.symbols.take(format!("{}_{suffix}", about.name));
            self.add_beside(about, Decl::Axiom(name, reason, formula));
        }
    }

    pub fn declare(&mut self, signature: &Signature) {
        self.add_beside(&signature.name, Decl::Function(signature.clone(), None));
    }

    /// Defines a function. Should the definition lead back to itself after all, its equation is left out.
    pub fn define(&mut self, signature: &Signature, body: Term) {
        self.add_beside(&signature.name, Decl::Function(signature.clone(), Some(body)));
    }

    /// Defines a function whose equation has a solution, for this reason, even if it leads back to itself.
    pub fn define_recursively(&mut self, signature: &Signature, reason: Reason, body: Term) {
        self.add_beside(&signature.name, Decl::Recursive(signature.clone(), reason, body));
    }

    /// Whether a module with this program would see the symbol's declaration.
    pub fn leads_to(&self, program: &Program, symbol: &Symbol) -> bool {
        let mut homes = BTreeSet::new();
        program.each_symbol(&mut |own| homes.extend(own.home));
        symbol.home.is_some_and(|home| self.needs(&Vec::from_iter(homes)).contains_node(home))
    }

    /// The modules that the roots need, and the index of each chunk's module among them.
    pub fn finish(&self, roots: &[ChunkId]) -> (Vec<Module>, HashMap<ChunkId, usize>) {
        let graph = self.needs(roots);
        let mut modules = Vec::new();
        let mut placed: HashMap<ChunkId, usize> = HashMap::new();
        for mut group in kosaraju_scc(&graph) {
            group.sort_by_key(|id| &self.chunks[id.0].name);
            let first = &self.chunks[group[0].0];
            if first.is_theory {
                continue;
            }
            let needed: BTreeSet<ChunkId> = group.iter().flat_map(|id| graph.neighbors(*id)).collect();
            let uses: BTreeSet<usize> = needed.iter().filter_map(|id| placed.get(id).copied()).collect();
            let theories = needed.iter().map(|id| &self.chunks[id.0]).filter(|chunk| chunk.is_theory);
            let theories: BTreeSet<&str> = theories.map(|chunk| &*chunk.name).collect();
            let siblings: BTreeSet<&str> = uses.iter().map(|index| &*(&modules[*index] as &Module).name).collect();
            let imports: Vec<&str> = ["int.Int"].into_iter().chain(theories).chain(siblings).collect();
            let declarations = ordered(group.iter().flat_map(|id| &self.chunks[id.0].declarations).collect());
            let text = print::module(&first.name, &imports, declarations.iter().map(Cow::as_ref));
            placed.extend(group.iter().map(|id| (*id, modules.len())));
            modules.push(Module { name: first.name.clone(), text, uses: uses.into_iter().collect() });
        }
        (modules, placed)
    }

    fn needs(&self, roots: &[ChunkId]) -> DiGraphMap<ChunkId, ()> {
        let mut graph = DiGraphMap::new();
        // The components come out last node first.
        let mut pending = roots.to_vec();
        let mut seen: BTreeSet<ChunkId> = roots.iter().copied().collect();
        while let Some(chunk) = pending.pop() {
            graph.add_node(chunk);
            let mut homes = BTreeSet::new();
            for declaration in &self.chunks[chunk.0].declarations {
                declaration.each_symbol(&mut |symbol| homes.extend(symbol.home));
            }
            for home in homes {
                graph.add_edge(chunk, home, ());
                if seen.insert(home) {
                    pending.push(home);
                }
            }
        }
        graph
    }
}

/// Puts each declaration after those that it mentions.
///
/// A definition that is recursive, or that holds a quantifier, becomes an axiom with the function as its trigger:
/// provers then see that two uses are the same formula without opening either.
fn ordered(declarations: Vec<&Decl>) -> Vec<Cow<'_, Decl>> {
    let mut definitions = Vec::new();
    let mut result = Vec::new();
    for declaration in declarations {
        match declaration {
            Decl::Function(signature, Some(body)) => definitions.push((signature, body, None)),
            Decl::Recursive(signature, reason, body) => definitions.push((signature, body, Some(*reason))),
            _ => result.push(Cow::Borrowed(declaration)),
        }
    }
    let positions: HashMap<&Symbol, usize> = definitions.iter().enumerate().map(|(i, d)| (&d.0.name, i)).collect();
    let mut graph = DiGraphMap::<usize, ()>::new();
    for (index, (_, body, _)) in definitions.iter().enumerate().rev() {
        graph.add_node(index);
        body.each_symbol(&mut |symbol| {
            if let Some(used) = positions.get(symbol) {
                graph.add_edge(index, *used, ());
            }
        });
    }
    for mut group in kosaraju_scc(&graph) {
        group.sort_unstable();
        let recursive = group.len() > 1 || graph.contains_edge(group[0], group[0]);
        for (signature, body, reason) in group.into_iter().map(|index| definitions[index]) {
            if recursive || body.has_quantifier() {
                let equation = signature.always(&signature.is(body));
                result.push(Cow::Owned(Decl::Function(signature.clone(), None)));
                let name = format!("{}__definition", signature.name.name);
                let reason = if recursive { reason } else { Some(Reason::Definition) };
                result.extend(reason.map(|reason| Cow::Owned(Decl::Axiom(name, reason, equation))));
            } else {
                result.push(Cow::Owned(Decl::Function(signature.clone(), Some(body.clone()))));
            }
        }
    }
    result.sort_by_key(|declaration| match **declaration {
        Decl::AbstractType(_) => 0,
        Decl::Record(..) | Decl::Variant(..) => 1,
        Decl::Alias(..) | Decl::Mutable(..) | Decl::Exception(_) => 2,
        Decl::Function(_, None) => 3,
        Decl::Function(_, Some(_)) | Decl::Recursive(..) => 4,
        Decl::Clone { .. } | Decl::Axiom(..) => 5,
        Decl::Program(_) => 6,
    });
    result
}
