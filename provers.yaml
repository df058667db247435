# How wy-why finds, calls and understands each prover, and the order in which it asks them.
# `--prover-config FILE` lays your own file over this one. docs/provers.md describes every key.
version: 1

# Megabytes for one prover.
memory: 2000

provers:
  z3:
    executable: z3
    driver: smt
    arguments: [-smt2, "{file}"]
    modes:
      # Instantiates quantifiers by their triggers alone, so that it gives up on a false goal at once. It splits cases in
      # the order of the goal, and uses the older arithmetic, which counts its non-linear work as steps.
      matching: [auto_config=false, smt.mbqi=false, smt.qi.eager_threshold=100, smt.case_split=3, smt.arith.solver=2]
      # Wary of chains of instances, in which `matching` can lose itself, and with Z3's own order and arithmetic.
      wary: [auto_config=false, smt.mbqi=false, smt.qi.eager_threshold=10]
    steps: {arguments: ["rlimit={steps}"]}
    conversation: {arguments: [-smt2, -in], steps: "(set-option :rlimit {steps})"}
    answers: {valid: ^unsat$, invalid: ^sat$, unknown: ^unknown$, limit: "^timeout$|out of memory|canceled|resource limit"}

  cvc5:
    executable: cvc5
    driver: smt
    arguments: [--lang=smt2, "{file}"]
    modes:
      # Tries every known term where no trigger matches. It finds witnesses, and never gives up.
      enumerating: [--full-saturate-quant]
    steps: {arguments: ["--rlimit-per={steps}"], scale: 0.1}
    answers: {valid: ^unsat$, invalid: ^sat$, unknown: ^unknown, limit: "bad_alloc|out of memory"}

  alt-ergo:
    executable: alt-ergo
    driver: alt-ergo
    version_arguments: [[--version], [-version]]
    arguments: ["{file}"]
    steps: {arguments: ["--steps-bound={steps}"], scale: 0.002}
    before:
      "2.4": {steps: {arguments: [-steps-bound, "{steps}"], scale: 0.002}}
    answers:
      valid: '^File ".*", line \d+, characters \d+-\d+: ?Valid'
      unknown: '^File ".*", line \d+, characters \d+-\d+: ?(I don.t know|Invalid)'
      limit: Steps limit reached|Timeout|[Oo]ut.of.memory|Stack.overflow
      ignore: ^Inconsistent assumption|^;|^\[Warning\]

# The first of these that is installed and chosen gets every declaration as one goal, then the parts of those that it
# did not prove. docs/performance.md has the measurements behind these limits and the order below.
quick:
  attempts: [z3/matching, cvc5, alt-ergo]
  seconds: 1
  steps: 1200000
  probe_steps: 20000

# What is left goes through these stages. The attempts of a stage run side by side, and the first proof wins.
# A stage takes no more goals once `patience` of them have come out of it unproved; --timeout and --steps lift that.
# Plain z3 and cvc5/enumerating spend all that they are given on a false goal, so they have no place in the long stage.
stages:
  - {seconds: 0.5, patience: 20, attempts: [alt-ergo, z3, cvc5, z3/wary, cvc5/enumerating]}
  - {seconds: 5, patience: 2, attempts: [alt-ergo, z3/matching, z3/wary, cvc5]}

coq:
  executable: coqc
  toplevel: coqtop
  # For checking one proof of the user's.
  seconds: 120
  # Each is tried for `tactic_seconds` after `intros`.
  tactics: [lia, "Z.to_euclidean_division_equations; nia", "intuition (subst; eauto with zarith; congruence)"]
  tactic_seconds: 1
  patience: 2
