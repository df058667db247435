(* wy-why proof, format 1
   goal: main::bump/postcondition.1
   source: main.whiley
   seal: bump_body'vc 8727cd9e4e5d 05b22ff9a18b

   main.whiley:15: postcondition may not hold
       method bump(&int counter)
   main.whiley:16: this clause
       ensures *counter > old( *counter):
*)

Require Import ZArith Lia.
Open Scope Z_scope.

Axiom int_heap : Type.

Parameter int_heap_get: int_heap -> Z -> Z.

Parameter int_heap_set: int_heap -> Z -> Z -> int_heap.

Axiom set_cell :
  forall (h:int_heap) (a:Z) (x:Z),
  ((int_heap_get (int_heap_set h a x) a) = x).

Axiom set_others :
  forall (h:int_heap) (a:Z) (x:Z) (b:Z),
  (a = b) \/ ((int_heap_get (int_heap_set h a x) b) = (int_heap_get h b)).

(* wy-why writes all above, and the last statement. Your own imports and lemmas go here. *)

Theorem bump_body'vc :
  forall (old_int_cells:int_heap) (old_next_address:Z) (counter:Z),
  (counter < old_next_address) -> forall (int_cells:int_heap),
  (int_cells =
   (int_heap_set old_int_cells counter
    ((int_heap_get old_int_cells counter) + 1))) ->
  ((int_heap_get old_int_cells counter) < (int_heap_get int_cells counter)).
Proof.
intros h n c _ cells E. subst. rewrite set_cell. lia.
Qed.
