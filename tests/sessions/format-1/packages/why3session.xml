<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE why3session PUBLIC "-//Why3//proof session v5//EN" "http://why3.lri.fr/why3session.dtd">
<why3session shape_version="6">
<prover id="3" name="coq" alternative="" version="8.16.1" timelimit="20" steplimit="0" memlimit="0"/>
<prover id="1" name="z3" alternative="" version="4.8.12" timelimit="20" steplimit="0" memlimit="2000"/>
<prover id="0" name="z3" alternative="matching" version="4.8.12" timelimit="20" steplimit="0" memlimit="2000"/>
<prover id="2" name="z3" alternative="wary" version="4.8.12" timelimit="20" steplimit="0" memlimit="2000"/>
<file format="whyml">
<path name="program.mlw"/>
<theory name="Next_body">
 <goal name="next_body'vc"><proof prover="0" timelimit="20"><result status="valid" time="0.03"/></proof></goal>
</theory>
</file>
<file format="whyml">
<path name="program_b.mlw"/>
<theory name="Next_body">
 <goal name="next_body'vc"><proof prover="0" timelimit="20"><result status="valid" time="0.03"/></proof></goal>
</theory>
</file>
</why3session>
