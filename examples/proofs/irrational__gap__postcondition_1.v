(* wy-why proof, format 1
   goal: irrational::gap/postcondition.1
   source: irrational.whiley
   seal: gap_body'vc a020cf14e6ec 1e5c7fd6cc10

   irrational.whiley:10: postcondition may not hold
       return (p * p) - (2 * q * q)
   irrational.whiley:9: this clause
       ensures r != 0:
*)

Require Import ZArith Lia.
Open Scope Z_scope.

(* wy-why writes all above, and the last statement. Your own imports and lemmas go here. *)

(* A fraction with the square 2 would give another with a smaller denominator. *)
Lemma descent : forall q p, 0 < q -> 0 <= p -> p * p <> 2 * q * q.
Proof.
  induction q as [q smaller] using (well_founded_ind (Z.lt_wf 0)).
  intros p Hq Hp square.
  assert (q < p < 2 * q) by nia.
  apply (smaller (p - q)) with (p := 2 * q - p); lia.
Qed.

Theorem gap_body'vc :
  forall (p:Z) (q:Z), (0 < q) -> ~ (((p * p) - ((2 * q) * q)) = 0).
Proof.
  intros p q positive.
  pose proof (descent q (Z.abs p) positive (Z.abs_nonneg p)).
  rewrite Z.abs_square in *.
  lia.
Qed.
