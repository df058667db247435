(* wy-why proof, format 1
   goal: main::nothing/postcondition.1
   source: main.whiley
   seal: nothing_body'vc d97f83c771db 11aeeaba9345

   main.whiley:21: postcondition may not hold
       return 0
   main.whiley:20: this clause
       ensures r == total(xs, 0):
*)

Require Import ZArith Lia.
Open Scope Z_scope.

Inductive fuel :=
  | Empty : fuel
  | More : fuel -> fuel.

Parameter depth: fuel.

Axiom int_array : Type.

Parameter int_array_length: int_array -> Z.

Parameter int_array_get: int_array -> Z -> Z.

Axiom length_is_natural :
  forall (a:int_array), (0 <= (int_array_length a)).

Parameter total: int_array -> Z -> Z.

Parameter total_returned: fuel -> int_array -> Z -> Prop.

Axiom total_returned_unfolds :
  forall (fuel_1:fuel) (xs:int_array) (n:Z),
  total_returned (More fuel_1) xs n ->
  total_returned Empty xs n /\
  (((n <= 0) -> ((total xs n) = 0)) /\
   (~ (n <= 0) ->
    ((total xs n) = ((int_array_get xs (n - 1)) + (total xs (n - 1)))))) /\
  (~ (n <= 0) -> total_returned fuel_1 xs (n - 1)).

Definition total_requires_1 (xs:int_array) (n:Z) : Prop :=
  (n <= (int_array_length xs)).

(* wy-why writes all above, and the last statement. Your own imports and lemmas go here. *)

Theorem nothing_body'vc :
  forall (xs:int_array), (depth = (More (More (More Empty)))) ->
  total_requires_1 xs 0 -> total_returned depth xs 0 ->
  (0 = (total xs 0)).
Proof.
intros xs D _ R. rewrite D in R. apply total_returned_unfolds in R. lia.
Qed.
