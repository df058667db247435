<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE why3session PUBLIC "-//Why3//proof session v5//EN" "http://why3.lri.fr/why3session.dtd">
<why3session shape_version="6">
<prover id="0" name="coq" alternative="" version="8.16.1" timelimit="20" steplimit="0" memlimit="0"/>
<file format="whyml">
<path name="program.mlw"/>
<theory name="Size_body">
 <goal name="size_body'vc"><transf name="split_goal_right">
  <goal name="size_body'vc.0"><proof prover="0" timelimit="44" edited="program_Size_body_0.v"><result status="valid" time="2.43"/></proof></goal>
 </transf></goal>
</theory>
</file>
</why3session>
