type Itself is Itself // error: E401
type Id<T> is T
type Through is Id<Through> // error: E401
type Guarded is null | Id<Guarded[]>
type Constrained is (Constrained | int x) where x is int // error: E401
