//! What a replay takes for a Coq proof.

use std::fs;
use std::process::Command;

use super::edit;
use super::released::{session, unpack};
use crate::tools::{Bench, TRUE};
use crate::{Folder, Outcome};

const FILE: &str = "s/program_Size_body_0.v";
const XML: &str = "s/why3session.xml";
const MARK: &str = "(* Why3 goal *)";

fn replay(folder: &Folder) -> Outcome {
    folder.run(&["session", "replay", "s"])
}

/// The file with this in the place of its theorem's proof.
fn with_script(file: &str, script: &str) -> String {
    format!("{}Proof.\n{script}\n", file.rsplit_once("Proof.").expect("the file has a proof").0)
}

#[test]
fn a_proof_that_rests_on_something_new_does_not_count() {
    let folder = session("coq");
    let file = folder.read(FILE);
    let cheating = with_script(&file, "destruct cheat. Qed.");
    let before = |place: &str, text: &str| cheating.replacen(place, &format!("{text}\n{place}"), 1);
    let unguarded = "Unset Guard Checking. Fixpoint spin (n : nat) : False := spin n. Definition cheat := spin O.";
    let stronger = with_script(&file, "intros xs. destruct (length_is_natural xs). Qed.");
    for (text, reason) in [
        (with_script(&file, "(* later *)Admitted."), "it ends in `Admitted`"),
        (before("(* This file", "Axiom cheat : False."), "it rests on `cheat`"),
        (before("Axiom int_array", "Lemma cheat : False. Admitted."), "it rests on `cheat`"),
        (before(MARK, unguarded), "it rests on `spin`"),
        (stronger.replace("(0%Z <= (int_array_length a))", "False"), "its `length_is_natural` differs"),
    ] {
        folder.write(FILE, text);
        replay(&folder).expect(1, reason);
    }
}

#[test]
fn a_proof_of_something_else_does_not_count() {
    let folder = session("coq");
    let file = folder.read(FILE);
    let context = file.split_once(MARK).unwrap().0;
    let weaker = with_script(&file, "split; [lia | discriminate]. Qed.").replace("(0%Z <= n)", "(n = n)");
    let weaker = weaker.replace("(n = 0%Z)", "(1 = 0)");
    folder.write(FILE, &weaker);
    replay(&folder).expect(1, "its `is_positive` differs");
    for text in [
        format!("{context}{MARK}\nTheorem size_body'vc : True.\nProof. exact I. Qed.\n"),
        weaker.replace("Definition is_positive", "Local Definition is_positive"),
        with_script(&file, "Abort."),
        file.replace("Theorem size_body'vc", "Theorem other"),
        String::new(),
    ] {
        folder.write(FILE, text);
        replay(&folder).expect(1, "it does not prove the goal's statement");
    }
    folder.write(FILE, &file);
    edit(&folder, "s/program.mlw", "+ 1", "- 1");
    replay(&folder).expect(1, "it does not prove the goal's statement");
    folder.write(FILE, with_script(&file, "exact tt. Qed."));
    replay(&folder).expect(1, &format!("at line {}, Coq says", folder.read(FILE).lines().count()));
    fs::remove_file(folder.path(FILE)).unwrap();
    replay(&folder).expect(1, "cannot read");
}

#[test]
fn comments_lemmas_and_other_files_do_no_harm() {
    let folder = session("coq");
    let lemma = "Require Import List.\nLemma early : forall a, int_array_length a = int_array_length a. auto. Qed.\n";
    edit(&folder, FILE, "Axiom length_is_natural", &format!("{lemma}Axiom length_is_natural"));
    edit(&folder, FILE, "Proof.", "Proof. (* This was\nAdmitted. *) pose proof early.");
    folder.write(FILE, folder.read(FILE).replace('\n', "\r\n"));
    for other in ["s/draft.v", "s/program_Size_body_0.v.1.bak"] {
        folder.write(other, "Lemma no : False.\nAdmitted.\n");
    }
    replay(&folder).expect(0, "1 of 1 goal");
}

#[test]
fn a_proof_that_was_added_in_why3_is_judged_against_its_own_goal() {
    let folder = session("coq");
    let exported = folder.read(FILE);
    // As Why3's IDE saves a goal that was split again, with a proof that was opened but not yet run.
    let proof = "<proof prover=\"0\" obsolete=\"true\"><path name=\"mine.v\"/><unedited/></proof>";
    let deeper =
        format!("<transf name=\"introduce_premises\"><goal name=\"size_body&#39;vc.0.0\">{proof}</goal></transf>");
    let xml = folder.read(XML);
    let (start, end) = (xml.find("<proof ").unwrap(), xml.find("</proof>").unwrap() + "</proof>".len());
    folder.write(XML, [&xml[..start], &deeper, &xml[end..]].concat());
    let mut why3 = Command::new("why3");
    why3.args("prove -C why3.conf -L . -D drivers/coq.drv -a split_goal_right -a introduce_premises".split(' '));
    let task = Outcome::of(why3.args(["program.mlw", "-T", "Size_body"]).current_dir(folder.path("s"))).stdout;
    assert!(task.contains("Parameter xs"), "{task}");
    folder.write("s/mine.v", with_script(&task, "pose proof (length_is_natural xs). unfold is_positive; lia. Qed."));
    replay(&folder).expect(0, "1 of 1 goal");
    folder.write("s/mine.v", with_script(&task, "Admitted."));
    replay(&folder).expect(1, "the proof in s/mine.v does not count: it ends in `Admitted`");
    folder.write("s/mine.v", exported);
    replay(&folder).expect(1, "it does not prove the goal's statement");
}

#[test]
fn a_proof_that_was_given_up_matters_only_if_nothing_else_proves_the_goal() {
    let folder = Folder::with(&[("main.whiley", TRUE)]);
    folder.run(&["session", "export", "--provers", "z3", "main.whiley", "-o", "s"]).expect(0, "z3 1");
    let xml = folder.read(XML);
    let coq = xml.split_once("\" name=\"coq\"").unwrap().0.rsplit_once('"').unwrap().1;
    folder.write("s/mine.v", "Lemma no : False.\nAdmitted.\n");
    let proof = format!("<proof prover=\"{coq}\" edited=\"mine.v\"><result status=\"valid\" time=\"1\"/></proof>");
    edit(&folder, XML, "</goal>", &format!("{proof}</goal>"));
    replay(&folder).expect(0, "1 of 1 goal");
    edit(&folder, "s/program.mlw", "+ 1", "- 1");
    replay(&folder).expect(1, "the proof in s/mine.v does not count");
}

#[test]
fn a_transformation_that_proves_nothing_does_not_count() {
    let folder = session("coq");
    folder.write(FILE, with_script(&folder.read(FILE), "Admitted."));
    edit(&folder, XML, "</proof>", "</proof><transf name=\"apply\" arg1=\"nothing\"/>");
    replay(&folder).expect(1, "that the WhyML does not give");
}

#[test]
fn coq_is_needed_to_judge_a_proof() {
    let bench = Bench::new(TRUE, &["why3", "coqtop"]);
    unpack("coq", &bench.folder);
    bench.run(&["session", "replay", "s"]).expect(3, "coqc is not installed");
}
