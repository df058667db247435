(* wy-why proof, format 1
   goal: main::deposit/postcondition.1
   source: main.whiley
   seal: deposit_body'vc 82954ed13b1f a6447875f560

   main.whiley:13: postcondition may not hold
       return account
   main.whiley:11: this clause
       ensures r.balance >= account.balance:
*)

Require Import ZArith Lia.
Open Scope Z_scope.

Axiom int_array : Type.

Inductive account :=
  | account'mk : Z -> int_array -> account.

Definition account_history (v:account) : int_array :=
  match v with
  | account'mk x x1 => x1
  end.

Definition account_balance (v:account) : Z :=
  match v with
  | account'mk x x1 => x
  end.

Definition is_Account (value:account) : Prop :=
  (0 <= (account_balance value)).

(* wy-why writes all above, and the last statement. Your own imports and lemmas go here. *)

Theorem deposit_body'vc :
  forall (account_1:account) (amount:Z), is_Account account_1 ->
  (0 <= amount) ->
  is_Account
  (account'mk ((account_balance account_1) + amount)
   (account_history account_1)) ->
  forall (account_2:account),
  (account_2 =
   (account'mk ((account_balance account_1) + amount)
    (account_history account_1))) ->
  ((account_balance account_1) <= (account_balance account_2)).
Proof.
intros a amount _ P _ b E. subst. simpl. lia.
Qed.
